#include <algorithm>
#include <cmath>

#include "calibration/base/typed_text.hpp"
#include "pipeline/plan/steps.hpp"

namespace sarlut::plan {
namespace {

double tabled_width_nm(const FieldValues& given, double speed_kt) {
  if (!given.has("object")) {
    throw FieldError("object", "give the object and the visibility, a sweep width, or a homing height");
  }
  if (speed_kt > 50.0) {
    throw FieldError("sweep_width_nm", "required for an aircraft: the table is for merchant ships");
  }
  const double visibility_nm = given.needed_number("visibility_nm", "for the table of sweep widths");
  if (const auto width_nm = ship_sweep_width_nm(given.text("object"), visibility_nm)) {
    return *width_nm;
  }
  throw FieldError("sweep_width_nm", "required in visibility under 3 NM, where the table ends");
}

/// The unit's own width, or else that of homing, the given one or the table's. A visual one is corrected for
/// weather, speed and fatigue (4.5.2.7).
double sweep_width_nm(const FieldValues& given, Plan& plan, double speed_kt, std::optional<double> own_nm) {
  refuse_both(given, "sweep_width_nm", "homing_height_ft");
  if (!own_nm && given.has("homing_height_ft")) {
    return horizon_nm(given.number_or("homing_height_ft", 0)) *
           given.needed_number("terrain_factor", "for homing");
  }
  const std::optional<double> given_nm = own_nm ? own_nm : given.number("sweep_width_nm");
  if (!given.has("wind_kt")) {
    plan.note({"calm_assumed", "No wind was given, so the sweep width is not reduced for weather."});
  } else if (!given.has("object") && given.number_or("wind_kt", 0) > 15.0) {
    plan.note({"small_object_assumed", "No object was given, so the weather factor is that of a small one."});
  }
  const bool small = !given.has("object") || is_small_object(given.text("object"));
  return (given_nm ? *given_nm : tabled_width_nm(given, speed_kt)) *
         weather_factor(small, given.number_or("wind_kt", 0)) * given.number_or("speed_factor", 1.0) *
         (given.flag("tired") ? 0.9 : 1.0);
}

std::vector<double> unit_numbers(const std::string& text) {
  std::vector<double> numbers;
  try {
    for (const std::string_view part : split(text, '/')) {
      numbers.push_back(parse_typed_number(part));
    }
  } catch (const std::invalid_argument& error) {
    throw FieldError("unit", error.what());
  }
  if (numbers.size() < 2 || numbers.size() > 3 || std::ranges::min(numbers) < 0.01 || numbers[0] > 600.0 ||
      numbers[1] > 72.0 || numbers.back() > 200.0) {
    throw FieldError("unit", "must be knots (up to 600), a slash, and hours (up to 72), such as 150/4");
  }
  return numbers;
}

void add_units(const FieldValues& given, Plan& plan) {
  for (const std::string& text : given.texts("unit")) {
    const std::vector<double> numbers = unit_numbers(text);
    const SearchUnit& unit = plan.units.emplace_back(
        SearchUnit{numbers[0], search_hours(numbers[1], given.number("daylight_hours")),
                   sweep_width_nm(given, plan, numbers[0],
                                  numbers.size() == 3 ? std::optional(numbers[2]) : std::nullopt)});
    plan.effort_nm2 += unit.speed_kt * unit.hours * unit.sweep_width_nm;
  }
}

void size_areas(const FieldValues& given, Plan& plan) {
  plan.relative_effort = given.number_or("earlier_relative_effort", 0) +
                         relative_effort(plan.effort_nm2 / plan.area_count, plan.total_error_nm, plan.shape);
  plan.search_factor = given.number_or(
      "search_factor", customary_search_factor(static_cast<int>(given.number_or("search_number", 1))));
  if (!given.has("search_factor")) {
    plan.note({"customary_factor",
               "The search factor is a rule of thumb. Read the optimal one from the manual's graphs."});
  }
  plan.optimal_radius_nm = plan.search_factor * plan.total_error_nm;
  plan.optimal_area_nm2 = plan.area_count * area_nm2(plan.optimal_radius_nm, plan.shape);
  const double optimal_coverage = coverage(plan.effort_nm2, plan.optimal_area_nm2);
  const double step_nm = given.number_or("spacing_step_nm", 0.1);
  for (SearchUnit& unit : plan.units) {
    const double steps = std::round(track_spacing_nm(unit.sweep_width_nm, optimal_coverage) / step_nm);
    unit.spacing_nm = std::max(steps, 1.0) * step_nm;
    plan.area_nm2 += unit.speed_kt * unit.hours * unit.spacing_nm;
  }
  plan.radius_nm = radius_nm(plan.area_nm2 / plan.area_count, plan.shape);
  plan.coverage = coverage(plan.effort_nm2, plan.area_nm2);
  plan.probability_of_detection = probability_of_detection(plan.coverage);
  if (plan.coverage < 0.5) {
    plan.note({"low_coverage", "Coverage is under 0.5: consider more units or a smaller area."});
  }
}

}  // namespace

void share_effort(const FieldValues& given, Plan& plan) {
  add_units(given, plan);
  size_areas(given, plan);
}

}  // namespace sarlut::plan
