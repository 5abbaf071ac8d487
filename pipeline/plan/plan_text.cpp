#include <fmt/format.h>

#include <cmath>

#include "pipeline/plan/patterns.hpp"
#include "pipeline/plan/plan.hpp"

namespace sarlut::plan {
namespace {

/// Degrees and decimal minutes, as crews enter them.
std::string chart_text(Site point) {
  const auto angle = [](double degrees, int digits, std::string_view letters) {
    const auto hundredths = std::lround(std::abs(degrees) * 6000.0);
    return fmt::format("{:0{}} {:05.2f} {}", hundredths / 6000, digits, hundredths % 6000 / 100.0,
                       letters[degrees < 0.0 ? 1 : 0]);
  };
  return angle(point.lat_deg, 2, "NS") + "  " + angle(point.lon_deg, 3, "EW");
}

std::string corners_text(const std::vector<Site>& corners, std::string_view indent) {
  std::string text;
  for (const Site& corner : corners) {
    text += fmt::format("{}Corner  {}\n", indent, chart_text(corner));
  }
  return text;
}

std::string route_text(const Route& route, bool with_corners) {
  std::string text =
      fmt::format("  Unit {}: {:.1f} NM, {:.1f} h, in {}{}{}\n", route.unit, route.length_nm, route.hours,
                  route.name, route.call_sign.empty() ? "" : ", for ", route.call_sign);
  text += with_corners ? corners_text(route.corners, "    ") : "";
  text += fmt::format("    Start   {}\n", chart_text(route.points.front()));
  for (std::size_t index = 0; index < route.points.size(); ++index) {
    text += fmt::format("  {:4}  {}", index + 1, chart_text(route.points[index]));
    if (index + 1 < route.points.size()) {
      const Leg leg = leg_between(route.points[index], route.points[index + 1]);
      text +=
          fmt::format("  then {:03} true for {:.1f} NM", std::lround(leg.course_deg) % 360, leg.distance_nm);
    }
    text += '\n';
  }
  return text;
}

std::string in_words(std::string_view name) {
  std::string words(name);
  std::ranges::replace(words, '_', ' ');
  return words;
}

std::string step_value_text(const StepValue& value) {
  if (const auto* number = std::get_if<double>(&value)) {
    return fmt::format("{:.2f}", *number);
  }
  return std::holds_alternative<Site>(value) ? chart_text(std::get<Site>(value))
                                             : in_words(std::get<std::string>(value));
}

std::string working_text(const Plan& plan) {
  std::string text = "\nInputs\n";
  for (const auto& [name, value] : plan.inputs) {
    text += fmt::format("  {:<25} {}\n", in_words(name), value);
  }
  text += "\nWorking, by annex and line of MCA 64-3; a value for each datum or unit\n";
  for (const Step& step : plan.working) {
    std::vector<std::string> values(step.values.size());
    std::ranges::transform(step.values, values.begin(), step_value_text);
    text += fmt::format("  {:<6} {:<27} {:<28} {}{}{}\n", step.line, in_words(step.name), step.formula,
                        fmt::join(values, "; "), step.unit.empty() ? "" : " ", step.unit);
  }
  return text;
}

}  // namespace

std::string waypoints_text(const Plan& plan) {
  std::string text;
  for (const Area& area : plan.areas) {
    text +=
        fmt::format("\nArea {}, {}\n{}", area.name, name_of(plan.pattern), corners_text(area.corners, "  "));
    for (const Route& route : area.routes) {
      text += route_text(route, area.routes.size() > 1);
    }
  }
  return text;
}

std::string to_text(const Plan& plan) {
  std::string text;
  for (const Site& datum : plan.datums) {
    text += fmt::format("Datum            {}\n", chart_text(datum));
  }
  if (plan.datums.size() > 1) {
    text += fmt::format("Between them     {:.1f} NM\n", plan.divergence_nm + plan.line_nm);
  }
  text += fmt::format("Probable error   {:.2f} NM (position {:.2f}, drift {:.2f}, search unit {:.2f})\n",
                      plan.total_error_nm, plan.initial_error_nm, plan.drift_error_nm, plan.unit_error_nm);
  int number = 0;
  for (const SearchUnit& unit : plan.units) {
    text += fmt::format("Unit {:<11} {:g} kt for {:.2f} h, sweep width {:.2f} NM, track spacing {:.2f} NM\n",
                        ++number, unit.speed_kt, unit.hours, unit.sweep_width_nm, unit.spacing_nm);
  }
  text += fmt::format(
      "Effort           {:.1f} NM2, cumulative relative effort {:.2f}\n"
      "Optimal area     {:.1f} NM2, radius {:.2f} NM (search factor {:g})\n"
      "Area as flown    {:.1f} NM2, adjusted radius {:.2f} NM\n"
      "Coverage         {:.2f}, probability of detection about {:.0f} %\n",
      plan.effort_nm2, plan.relative_effort, plan.optimal_area_nm2, plan.optimal_radius_nm,
      plan.search_factor, plan.area_nm2, plan.radius_nm, plan.coverage,
      100.0 * plan.probability_of_detection);
  if (!plan.contour_heights_ft.empty()) {
    text += fmt::format("Contours         {} ft\n", fmt::join(plan.contour_heights_ft, ", "));
  }
  for (const Note& note : plan.notes) {
    text += fmt::format("Note: {}\n", note.text);
  }
  return text + working_text(plan) + waypoints_text(plan);
}

}  // namespace sarlut::plan
