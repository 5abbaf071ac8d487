#include <algorithm>
#include <cmath>

#include "pipeline/plan/patterns.hpp"
#include "pipeline/plan/steps.hpp"

namespace sarlut::plan {
namespace {

/// Each uncertain end is extended by the probable error (Annex M, line 2b).
DatumShape line_shape(const Plan& plan, UncertainEnds ends) {
  DatumShape shape{.start_extended = ends == UncertainEnds::both_ends || ends == UncertainEnds::start_only,
                   .end_extended = ends == UncertainEnds::both_ends || ends == UncertainEnds::end_only};
  shape.line_nm = plan.line_nm + plan.divergence_nm + shape.extensions() * plan.total_error_nm;
  return shape;
}

/// The two areas are alike and face the same way. They must be clear of each other by a hundredth of their
/// size, since north is not quite the same direction in both.
bool areas_overlap(const Plan& plan) {
  const std::vector<Site>& corners = plan.areas[0].corners;
  const Leg side = leg_between(corners[0], corners[1]);
  const Offset apart = Plane{corners[0], side.course_deg}.offset_of(plan.areas[1].corners[0]);
  return std::abs(apart.ahead_nm) < 1.01 * side.distance_nm &&
         std::abs(apart.right_nm) < 1.01 * leg_between(corners[0], corners[3]).distance_nm;
}

/// The farthest that a unit goes from the end of its first route to the start of its second.
double longest_transit_nm(const Plan& plan) {
  double longest_nm = 0.0;
  for (std::size_t unit = 0; unit < plan.areas[0].routes.size(); ++unit) {
    longest_nm = std::max(longest_nm, leg_between(plan.areas[0].routes[unit].points.back(),
                                                  plan.areas[1].routes[unit].points.front())
                                          .distance_nm);
  }
  return longest_nm;
}

/// An area for each datum, with half of each unit's time (Annex N, line 5). Leaves `given` and `plan` as they
/// were if the two would overlap, for units could then meet.
bool plan_separate_areas(Inputs& given, Plan& plan) {
  // The way from one area to the other depends on the routes, which depend on the time that it leaves.
  for (double transit_nm = plan.divergence_nm;;) {
    Inputs used = given;
    Plan apart = plan;
    apart.area_count = 2;
    apart.note(
        {"separate_areas",
         "The datums are over four probable errors apart: each has its own area and half the effort."});
    allocate_effort(used, apart, transit_nm);
    draw_areas(used, apart);
    if (is_sweep(plan.pattern) && areas_overlap(apart)) {
      plan.note({"areas_joined",
                 "The two datums' areas would overlap, so one area is drawn along the line between them."});
      return false;
    }
    const double needed_nm = longest_transit_nm(apart);
    if (needed_nm <= transit_nm) {
      given = used;
      plan = apart;
      return true;
    }
    transit_nm = 1.01 * needed_nm;
  }
}

void plan_areas(Inputs& given, Plan& plan) {
  if (plan.line_nm > 0.0) {
    plan.shape = line_shape(plan, given.choice<UncertainEnds>("uncertain_ends"));
  } else if (!needs_separate_areas(plan.divergence_nm, plan.total_error_nm)) {
    plan.shape.divergence_nm = plan.divergence_nm;
  } else if (!given.flag("one_area") && plan_separate_areas(given, plan)) {
    return;
  } else {
    plan.shape = line_shape(plan, UncertainEnds::both_ends);  // Annex N, line 6.
  }
  allocate_effort(given, plan, 0.0);
  draw_areas(given, plan);
}

}  // namespace

void Plan::note(Note added) {
  if (std::ranges::count(notes, added.name, &Note::name) == 0) {
    notes.push_back(added);
  }
}

Plan make_plan(const FieldValues& values) {
  Inputs given(values);
  Plan plan{.inputs = given.all(), .pattern = given.choice<Pattern>("pattern")};
  find_datum(given, plan);
  add_up_effort(given, plan);
  plan_areas(given, plan);
  given.refuse_unused();
  return plan;
}

}  // namespace sarlut::plan
