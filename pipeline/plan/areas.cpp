#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pipeline/plan/layouts.hpp"

namespace sarlut::plan {
namespace {

void list_contours(Inputs& given, Plan& plan) {
  constexpr int step_ft = 500;
  const double bottom_ft = given.needed_number("bottom_ft", "for a contour search");
  for (int height_ft = static_cast<int>(given.needed_number("top_ft", "for a contour search"));
       height_ft >= bottom_ft; height_ft -= step_ft) {
    plan.contour_heights_ft.push_back(height_ft);
  }
  if (plan.contour_heights_ft.empty()) {
    throw FieldError("bottom_ft", "must not be above the top");
  }
  plan.note(
      {"no_terrain", "No terrain is known here: draw the contours on a chart, and check their clearance."});
  plan.note({"figures_for_whole_area",
             "Coverage and probability of detection are for sweeping the whole area, not for this pattern."});
}

Area placed_area(const Plan& plan, const Layout& layout, const std::string& name) {
  Area area{name, layout.plane.place_all(layout.box.corners())};
  for (const Share& share : layout.shares) {
    const SearchUnit& unit = plan.units[area.routes.size()];
    const int number = static_cast<int>(area.routes.size()) + 1;
    Route route{.unit = number,
                .name = route_name(name, number),
                .call_sign = unit.call_sign,
                .corners = layout.plane.place_all(share.box.corners()),
                .points = layout.plane.place_all(share.path),
                .area_nm2 = share.box.length_nm() * share.box.width_nm(),
                .coverage = share.coverage};
    for (std::size_t next = 1; next < route.points.size(); ++next) {
      route.length_nm += leg_between(route.points[next - 1], route.points[next]).distance_nm;
    }
    route.hours = route.length_nm / unit.speed_kt;
    area.routes.push_back(std::move(route));
  }
  return area;
}

void warn_of_layout(Plan& plan, const Layout& layout) {
  const auto is_inside = [&](Site datum) {
    const Offset offset = layout.plane.offset_of(datum);
    return offset.ahead_nm >= layout.box.low.ahead_nm && offset.ahead_nm <= layout.box.high.ahead_nm &&
           offset.right_nm >= layout.box.low.right_nm && offset.right_nm <= layout.box.high.right_nm;
  };
  if (plan.shape.divergence_nm > 0.0 && !std::ranges::all_of(plan.datums, is_inside)) {
    plan.note(
        {"datum_outside", "A datum lies outside the area: this pattern or these units cannot span both."});
  }
  for (const Route& route : plan.areas.front().routes) {
    if (route.length_nm < 0.7 * plan.units[static_cast<std::size_t>(route.unit - 1)].track_nm) {
      plan.note({"time_to_spare", "A unit's route leaves over 30 % of its search time unused."});
    }
  }
  if (std::ranges::count_if(plan.units,
                            [](const SearchUnit& unit) { return unit.kind != UnitKind::surface; }) > 1) {
    plan.note({"separate_heights", "Keep 500 ft or more between aircraft in neighbouring areas."});
  }
}

/// The areas are alike, so one gives the figures of all.
void state_coverage(Plan& plan, const Layout& layout) {
  const double each_nm2 = layout.box.length_nm() * layout.box.width_nm();
  plan.area_nm2 = plan.area_count * each_nm2;
  const std::vector<Route>& routes = plan.areas.front().routes;
  if (routes.empty()) {
    const SearchUnit& unit = plan.units.front();
    plan.coverage = coverage(unit.track_nm * unit.sweep_width_nm, each_nm2);
    plan.probability_of_detection = probability_of_detection(plan.coverage);
  }
  // A strip that is searched closely does not make up for one that is not, so each has its own probability.
  for (const Route& route : routes) {
    plan.coverage += route.coverage * route.area_nm2 / each_nm2;
    plan.probability_of_detection += probability_of_detection(route.coverage) * route.area_nm2 / each_nm2;
  }
  if (plan.coverage < 0.5) {
    plan.note({"low_coverage", "Coverage is under 0.5: consider more units or a smaller area."});
  }
}

void show_layout(Plan& plan, const Layout& layout) {
  plan.working.insert(plan.working.end(),
                      {{"M 15", "first_leg", "", "°", {std::fmod(layout.plane.ahead_deg + 720.0, 360.0)}},
                       {"M 16", "length_along_the_legs", "", "NM", {layout.box.length_nm()}},
                       {"M 16", "width_across_the_legs", "", "NM", {layout.box.width_nm()}}});
  if (const std::vector<Route>& routes = plan.areas.front().routes; !routes.empty()) {
    plan.working.insert(
        plan.working.end(),
        {{"M 16a", "width_of_each_strip", "n × S", "NM",
          for_each_of(layout.shares, [](const Share& share) { return share.box.width_nm(); })},
         {"M 16", "track_length", "", "NM", for_each_of(routes, &Route::length_nm)},
         {"M 16", "track_time", "", "h", for_each_of(routes, &Route::hours)},
         {"M 16", "coverage_of_each_strip",
          plan.pattern == Pattern::sector ? "C = 6 R W / 4 R²" : "C = W / S", "",
          for_each_of(routes, &Route::coverage)}});
  }
  plan.working.push_back(
      {"M", "probability_of_detection", "1 − exp(−C)", "%", {100.0 * plan.probability_of_detection}});
}

/// The manual's own rectangle (line 14), which the layout then fits to whole legs.
void show_dimensions(Plan& plan) {
  const double length_nm =
      plan.shape.line_nm > 0.0 ? line_area_length_nm(plan) : 2.0 * plan.radius_nm + plan.shape.divergence_nm;
  if (std::max(length_nm, 2.0 * plan.radius_nm) > 3000.0) {
    throw std::invalid_argument("the area would be over 3000 NM across");
  }
  constexpr std::array of_line{"Lb", "Lb + R", "Lb + 2 R"};
  const char* of_points = plan.shape.divergence_nm > 0.0 ? "2 R + DD" : "2 R";
  plan.working.insert(
      plan.working.end(),
      {{"M 14a",
        "adjusted_length",
        plan.shape.line_nm > 0.0 ? of_line.at(static_cast<std::size_t>(plan.shape.extensions())) : of_points,
        "NM",
        {length_nm}},
       {"M 14b", "adjusted_width", "2 R", "NM", {2.0 * plan.radius_nm}}});
}

}  // namespace

std::string route_name(const std::string& area, int unit) { return fmt::format("{}-U{}", area, unit); }

void draw_areas(Inputs& given, Plan& plan) {
  show_dimensions(plan);
  const bool between = plan.datums.size() > 1 && plan.area_count == 1;
  const Layout layout =
      lay_out(given, plan, between ? plane_between(plan.datums[0], plan.datums[1]).centre : plan.datums[0]);
  const auto day = static_cast<char>('A' + std::lround(given.number_or("day", 1)) - 1);
  const long number = std::lround(given.number_or("first_area", 1));
  plan.areas.push_back(placed_area(plan, layout, fmt::format("{}{}", day, number)));
  if (plan.area_count > 1) {
    Layout second = layout;
    second.plane.centre = plan.datums[1];
    plan.areas.push_back(placed_area(plan, second, fmt::format("{}{}", day, number + 1)));
  }
  if (plan.pattern == Pattern::contour) {
    list_contours(given, plan);
  }
  warn_of_layout(plan, layout);
  state_coverage(plan, layout);
  show_layout(plan, layout);
}

}  // namespace sarlut::plan
