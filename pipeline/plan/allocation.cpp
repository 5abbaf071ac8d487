#include <algorithm>
#include <cmath>

#include "pipeline/plan/steps.hpp"

namespace sarlut::plan {
namespace {

/// The smallest pattern is two legs, each two spacings long.
constexpr double fewest_spacings_of_track = 4.0;

double given_search_factor(Inputs& given, Plan& plan) {
  if (const auto factor = given.number("search_factor")) {
    return *factor;
  }
  plan.note({"customary_factor",
             "The search factor is a rule of thumb. Read the optimal one from the manual's graphs."});
  return customary_search_factor(static_cast<int>(given.number_or("search_number", 1)));
}

/// The multiple of `step_nm` that is nearest to `optimal_nm`, among those that the unit can fly (line 10).
double usable_spacing_nm(Plan& plan, const SearchUnit& unit, double optimal_nm, double step_nm) {
  const double fewest = fewest_spacing_steps(unit, step_nm);
  const double most = std::floor(unit.track_nm / fewest_spacings_of_track / step_nm + 1e-9);
  if (most < fewest) {
    throw FieldError("unit",
                     "the plan cannot be flown: a unit has too little time for even the smallest pattern");
  }
  const double steps = std::max(1.0, std::round(optimal_nm / step_nm));
  if (steps < fewest) {
    plan.note(
        {"spacing_widened",
         "An aircraft cannot turn within the optimal spacing. Its spacing, and so the area, is wider."});
  } else if (steps > most) {
    plan.note({"spacing_narrowed",
               "A unit has too little time for its share of the optimal area, so the area is smaller."});
  }
  const double spacing_nm = std::clamp(steps, fewest, most) * step_nm;
  if (spacing_nm < plan.unit_error_nm) {
    plan.note({"spacing_under_error",
               "The spacing is less than the search unit's own position error: it may not hold its legs."});
  }
  return spacing_nm;
}

void find_optimal_area(Inputs& given, Plan& plan, double effort_nm2) {
  const double this_effort = relative_effort(effort_nm2, plan.total_error_nm, plan.shape);
  plan.relative_effort = given.number_or("earlier_relative_effort", 0) + this_effort;
  plan.search_factor = given_search_factor(given, plan);
  plan.optimal_radius_nm = plan.search_factor * plan.total_error_nm;
  const double each_nm2 = area_nm2(plan.optimal_radius_nm, plan.shape);
  plan.optimal_area_nm2 = plan.area_count * each_nm2;

  const bool line = plan.shape.line_nm > 0.0;
  plan.working.push_back({"M 1", "effort_in_each_area", "Za", "NM²", {effort_nm2}});
  if (line) {
    constexpr std::array formulas{"L = Lb", "L = Lb + E", "L = Lb + 2 E"};
    plan.working.insert(plan.working.end(),
                        {{"M 2b", "base_line", "Lb", "NM", {plan.line_nm + plan.divergence_nm}},
                         {"M 2b",
                          "datum_line",
                          formulas.at(static_cast<std::size_t>(plan.shape.extensions())),
                          "NM",
                          {plan.shape.line_nm}}});
  }
  const char* around_points = plan.shape.divergence_nm > 0.0 ? "Ao = 4 Ro² + 2 Ro DD" : "Ao = 4 Ro²";
  plan.working.insert(plan.working.end(),
                      {{"M 2c",
                        "effort_factor",
                        line ? "fz = E × L" : "fz = E²",
                        "NM²",
                        {effort_factor_nm2(plan.total_error_nm, plan.shape)}},
                       {"M 3", "relative_effort", "Zr = Za / fz", "", {this_effort}},
                       {"M 4", "cumulative_relative_effort", "Zrc", "", {plan.relative_effort}},
                       {"M 5", "optimal_search_factor", "fs", "", {plan.search_factor}},
                       {"M 6", "optimal_radius", "Ro = fs × E", "NM", {plan.optimal_radius_nm}},
                       {"M 7", "optimal_area", line ? "Ao = 2 Ro L" : around_points, "NM²", {each_nm2}}});
}

}  // namespace

void allocate_effort(Inputs& given, Plan& plan, double transit_nm) {
  double effort_nm2 = 0.0;
  for (SearchUnit& unit : plan.units) {
    unit.track_nm = (unit.speed_kt * unit.hours - transit_nm) / plan.area_count;
    if (unit.track_nm <= 0.0) {
      throw FieldError("unit", "the plan cannot be flown: a unit has too little time to reach both areas");
    }
    effort_nm2 += unit.track_nm * unit.sweep_width_nm;
  }
  if (plan.area_count > 1) {
    plan.working.push_back({"M", "way_between_the_areas", "", "NM", {transit_nm}});
  }
  find_optimal_area(given, plan, effort_nm2);

  const double optimal_coverage = coverage(effort_nm2, plan.optimal_area_nm2 / plan.area_count);
  const auto optimal_nm = [&](const SearchUnit& unit) {
    return track_spacing_nm(unit.sweep_width_nm, optimal_coverage);
  };
  const auto unit_area_nm2 = [](const SearchUnit& unit) { return unit.track_nm * unit.spacing_nm; };
  double adjusted_nm2 = 0.0;
  for (SearchUnit& unit : plan.units) {
    unit.spacing_nm = usable_spacing_nm(plan, unit, optimal_nm(unit),
                                        given.number_or("spacing_step_nm", default_spacing_step_nm));
    adjusted_nm2 += unit_area_nm2(unit);
  }
  plan.radius_nm = radius_nm(adjusted_nm2, plan.shape);
  const char* around_points = plan.shape.divergence_nm > 0.0 ? "R = (√(DD² + 4 At) − DD) / 4" : "R = √At / 2";
  plan.working.insert(
      plan.working.end(),
      {{"M 8", "optimal_coverage", "Co = Za / Ao", "", {optimal_coverage}},
       {"M 9", "optimal_spacing", "So = W / Co", "NM", for_each_of(plan.units, optimal_nm)},
       {"M 10", "turn_diameter", "", "NM", for_each_of(plan.units, least_spacing_nm)},
       {"M 10", "usable_spacing", "S", "NM", for_each_of(plan.units, &SearchUnit::spacing_nm)},
       {"M 11", "adjusted_area_of_each_unit", "A = V × T × S", "NM²", for_each_of(plan.units, unit_area_nm2)},
       {"M 12", "total_adjusted_area", "At = ΣA", "NM²", {adjusted_nm2}},
       {"M 13",
        "adjusted_radius",
        plan.shape.line_nm > 0.0 ? "R = At / 2 L" : around_points,
        "NM",
        {plan.radius_nm}}});
}

}  // namespace sarlut::plan
