#include <GeographicLib/Math.hpp>
#include <cmath>

#include "pipeline/plan/patterns.hpp"
#include "pipeline/plan/steps.hpp"

namespace sarlut::plan {
namespace {

/// Where current and leeway carry an object. `side` is -1 or 1, for leeway to the left or right of downwind.
Site drifted(const FieldValues& given, Site from, int side) {
  Offset drift;
  const auto add = [&](double speed_kt, double toward_deg) {
    const double distance_nm = speed_kt * given.needed_number("drift_hours", "with a current or leeway");
    drift.ahead_nm += distance_nm * GeographicLib::Math::cosd(toward_deg);
    drift.right_nm += distance_nm * GeographicLib::Math::sind(toward_deg);
  };
  if (given.number_or("current_kt", 0) > 0.0) {
    add(given.number_or("current_kt", 0), given.needed_number("current_toward_deg", "with a current"));
  }
  if (given.number_or("leeway_kt", 0) > 0.0) {
    const double downwind_deg = given.needed_number("wind_from_deg", "with leeway") + 180.0;
    add(given.number_or("leeway_kt", 0),
        downwind_deg + side * given.needed_number("divergence_deg", "with leeway"));
  }
  return Plane{from}.place(drift);
}

void drift_datums(const FieldValues& given, Plan& plan) {
  plan.last_known = given.position("position").value_or(Site{});
  const Site left = drifted(given, plan.last_known, -1);
  const Site right = drifted(given, plan.last_known, 1);
  plan.datums = {left};
  plan.divergence_nm = leg_between(left, right).distance_nm;
  if (const auto end = given.position("line_end")) {
    if (plan.divergence_nm > 0.0) {
      throw FieldError("divergence_deg", "must be 0 for a line: plan each side as a line of its own");
    }
    plan.datums.push_back(drifted(given, *end, 1));
    plan.line_nm = leg_between(left, plan.datums.back()).distance_nm;
    if (plan.line_nm < 0.1 || plan.line_nm > 3000.0) {
      throw FieldError("line_end", "the line must be from 0.1 to 3000 NM long");
    }
  } else if (plan.divergence_nm > 0.0) {
    plan.datums.push_back(right);
  }
  if (given.number_or("wind_kt", 0) > 0.0 && given.number_or("drift_hours", 0) > 0.0 &&
      !given.has("leeway_kt")) {
    plan.note({"no_leeway", "There is wind but no leeway: the datum has not been moved downwind."});
  }
}

Navigation given_navigation(const FieldValues& given) {
  refuse_both(given, "fix", "fix_error_nm");
  Navigation navigation;
  if (given.has("craft")) {
    navigation = assumed_navigation(given.text("craft"));
  } else if (given.number_or("reckoned_nm", 0) > 0.0) {
    throw FieldError("craft", "required for the dead-reckoning error");
  } else if (!given.has("fix") && !given.has("fix_error_nm")) {
    throw FieldError("fix", "give the kind of fix, its error, or the craft");
  }
  if (const std::string fix = given.text("fix"); !fix.empty()) {
    const double hours =
        error_grows_with_time(fix) ? given.needed_number("inertial_hours", "for this fix") : 0.0;
    navigation.fix_error_nm = fix_error_nm(fix, hours);
  }
  navigation.fix_error_nm = given.number_or("fix_error_nm", navigation.fix_error_nm);
  return navigation;
}

void find_errors(const FieldValues& given, Plan& plan) {
  plan.initial_error_nm = position_error_nm(given_navigation(given), given.number_or("reckoned_nm", 0),
                                            given.number_or("glide_nm", 0));
  // Current and leeway each bring an error, added as squares. Where neither is given, both count: the object
  // has drifted all the same.
  const bool one_component = given.has("current_kt") != given.has("leeway_kt");
  const double error_kt = default_drift_error_kt * std::sqrt(one_component ? 1.0 : 2.0);
  plan.drift_error_nm = given.number_or("drift_hours", 0) * given.number_or("drift_error_kt", error_kt);
  plan.unit_error_nm = given.number_or("unit_error_nm", fix_error_nm("gps", 0.0));
  plan.total_error_nm =
      total_probable_error_nm(plan.initial_error_nm, plan.drift_error_nm, plan.unit_error_nm);
  if (plan.total_error_nm < 0.01) {
    throw FieldError("fix_error_nm", "the errors must add up to 0.01 NM or more");
  }
  plan.shape = {plan.divergence_nm, plan.line_nm};
  if (needs_separate_areas(plan.divergence_nm, plan.total_error_nm)) {
    plan.area_count = 2;
    plan.shape.divergence_nm = 0.0;
    plan.note({"separate_areas",
               "The datums are over four probable errors apart: each has its own area and half the effort."});
  }
}

}  // namespace

void find_datum(const FieldValues& given, Plan& plan) {
  drift_datums(given, plan);
  find_errors(given, plan);
}

}  // namespace sarlut::plan
