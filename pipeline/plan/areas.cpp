#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pipeline/plan/patterns.hpp"
#include "pipeline/plan/steps.hpp"

namespace sarlut::plan {
namespace {

constexpr Note figures_for_whole_area{
    "figures_for_whole_area",
    "Coverage and probability of detection are for sweeping the whole area, not for this pattern."};

/// An expanding square starts upwind, and is turned by 45 degrees for every second search (4.5.1).
double first_heading_deg(const FieldValues& given, const Plan& plan) {
  if (plan.pattern != Pattern::expanding_square) {
    return given.number_or("heading_deg", 0);
  }
  const bool repeat = given.integer("search_number").value_or(1) % 2 == 0;
  return given.number_or("heading_deg", given.number_or("wind_from_deg", 0) + (repeat ? 45.0 : 0.0));
}

/// Cuts the area into a strip for each unit, as wide as that unit can cover. `across` turns the legs by 90
/// degrees.
std::vector<Path> strips(const Plan& plan, double length_nm, double width_nm, bool across) {
  std::vector<Path> paths;
  double left_nm = -width_nm / 2.0;
  for (const SearchUnit& unit : plan.units) {
    const double strip_nm = width_nm * unit.speed_kt * unit.hours * unit.spacing_nm / plan.area_nm2;
    for (Offset& offset : paths.emplace_back(sweep(length_nm, left_nm, strip_nm, unit.spacing_nm))) {
      offset = across ? Offset{offset.right_nm, offset.ahead_nm} : offset;
    }
    left_nm += strip_nm;
  }
  return paths;
}

void list_contours(const FieldValues& given, Plan& plan) {
  constexpr int step_ft = 500;
  const double bottom_ft = given.needed_number("bottom_ft", "for a contour search");
  plan.contour_heights_ft.clear();
  for (int height_ft = static_cast<int>(given.needed_number("top_ft", "for a contour search"));
       height_ft >= bottom_ft; height_ft -= step_ft) {
    plan.contour_heights_ft.push_back(height_ft);
  }
  if (plan.contour_heights_ft.empty()) {
    throw FieldError("bottom_ft", "must not be above the top");
  }
  plan.note(
      {"no_terrain", "No terrain is known here: draw the contours on a chart, and check their clearance."});
}

std::vector<Path> pattern_paths(const FieldValues& given, Plan& plan, double length_nm, double width_nm) {
  const Pattern pattern = plan.pattern;
  if (pattern == Pattern::parallel_sweep || pattern == Pattern::creeping_line) {
    const bool along = (pattern == Pattern::parallel_sweep) == (length_nm >= width_nm);
    return along ? strips(plan, length_nm, width_nm, false) : strips(plan, width_nm, length_nm, true);
  }
  if (plan.units.size() > 1) {
    throw FieldError("pattern", "only a parallel sweep or a creeping line is shared among several units");
  }
  const double spacing_nm = plan.units.front().spacing_nm;
  if (pattern == Pattern::track_line || pattern == Pattern::track_line_one_way) {
    if (plan.line_nm == 0.0) {
      throw FieldError("line_end", "required for a track line");
    }
    plan.note(figures_for_whole_area);
    return {track_line(plan.line_nm, spacing_nm, pattern != Pattern::track_line)};
  }
  if (pattern == Pattern::contour) {
    list_contours(given, plan);
    return {};
  }
  if (plan.line_nm > 0.0) {
    throw FieldError("pattern", "this one needs a point, not a line");
  }
  if (pattern == Pattern::sector) {
    plan.note(figures_for_whole_area);
    const double accuracy_nm = radius_95_over_50 * std::hypot(plan.initial_error_nm, plan.drift_error_nm);
    return {sector(std::min(length_nm / 2.0, std::max(accuracy_nm, 0.1)))};
  }
  return {expanding_square(length_nm / 2.0, spacing_nm)};
}

void add_route(Plan& plan, Area& area, const Plane& plane, const Path& path) {
  Route route{static_cast<int>(area.routes.size()) + 1, plane.place_all(path)};
  for (std::size_t next = 1; next < route.points.size(); ++next) {
    route.length_nm += leg_between(route.points[next - 1], route.points[next]).distance_nm;
  }
  const SearchUnit& unit = plan.units[area.routes.size()];
  route.hours = route.length_nm / unit.speed_kt;
  if (route.hours * plan.area_count > 1.02 * unit.hours) {
    plan.note({"route_too_long", "A route takes longer than its unit's search time."});
  }
  area.routes.push_back(std::move(route));
}

}  // namespace

void draw_areas(const FieldValues& given, Plan& plan) {
  std::vector<Plane> planes;
  if (plan.datums.size() == 2 && plan.area_count == 1) {
    planes.push_back(plane_between(plan.datums[0], plan.datums[1]));
  } else {
    for (const Site& datum : plan.datums) {
      planes.push_back({datum, first_heading_deg(given, plan)});
    }
  }
  const double side_nm = plan.radius_nm;
  const double end_nm = plan.line_nm > 0.0 ? plan.line_nm / 2.0 : side_nm + plan.shape.divergence_nm / 2.0;
  if (std::max(side_nm, end_nm) > 1500.0) {
    throw std::invalid_argument("the area would be over 3000 NM across");
  }
  std::int64_t number = given.integer("first_area").value_or(1);
  for (const Plane& plane : planes) {
    Area& area = plan.areas.emplace_back();
    area.name =
        fmt::format("{:c}{}", static_cast<char>('A' + given.integer("day").value_or(1) - 1), number++);
    area.corners =
        plane.place_all({{-end_nm, -side_nm}, {end_nm, -side_nm}, {end_nm, side_nm}, {-end_nm, side_nm}});
    const bool from_centre = plan.pattern == Pattern::expanding_square || plan.pattern == Pattern::sector;
    for (const Path& path : pattern_paths(given, plan, 2.0 * end_nm, 2.0 * side_nm)) {
      add_route(plan, area, from_centre ? Plane{plane.centre, first_heading_deg(given, plan)} : plane, path);
    }
  }
}

}  // namespace sarlut::plan
