#include <GeographicLib/Math.hpp>
#include <cmath>

#include "pipeline/plan/patterns.hpp"
#include "pipeline/plan/steps.hpp"

namespace sarlut::plan {
namespace {

/// How far current and leeway carry an object, north and east, for leeway to the left and right of downwind.
struct Drift {
  Offset left;
  Offset right;
};

Offset moved(Offset from, double distance_nm, double toward_deg) {
  return {from.ahead_nm + distance_nm * GeographicLib::Math::cosd(toward_deg),
          from.right_nm + distance_nm * GeographicLib::Math::sind(toward_deg)};
}

Drift find_drift(Inputs& given, Plan& plan) {
  const auto distance_nm = [&](const std::string& speed) {
    const double speed_kt = given.number_or(speed, 0);
    return speed_kt > 0.0 ? speed_kt * given.needed_number("drift_hours", "with a current or leeway") : 0.0;
  };
  // A speed of zero needs no direction, but may have one.
  const auto angle_deg = [&](const std::string& name, double distance, const std::string& reason) {
    return distance > 0.0 ? given.needed_number(name, reason) : given.number_or(name, 0);
  };
  Drift drift;
  if (given.has("current_kt")) {
    const double current_nm = distance_nm("current_kt");
    drift.left = drift.right =
        moved({}, current_nm, angle_deg("current_toward_deg", current_nm, "with a current"));
    plan.working.push_back({"G", "carried_by_current", "TWC × t", "NM", {current_nm}});
  }
  if (given.has("leeway_kt")) {
    const double leeway_nm = distance_nm("leeway_kt");
    const double downwind_deg = angle_deg("wind_from_deg", leeway_nm, "with leeway") + 180.0;
    const double divergence_deg = angle_deg("divergence_deg", leeway_nm, "with leeway");
    drift = {moved(drift.left, leeway_nm, downwind_deg - divergence_deg),
             moved(drift.right, leeway_nm, downwind_deg + divergence_deg)};
    plan.working.insert(plan.working.end(), {{"G", "carried_by_leeway", "LW × t", "NM", {leeway_nm}},
                                             {"G",
                                              "leeway_directions",
                                              "",
                                              "°",
                                              {std::fmod(downwind_deg - divergence_deg, 360.0),
                                               std::fmod(downwind_deg + divergence_deg, 360.0)}}});
  } else if (given.has("wind_kt") && given.number_or("drift_hours", 0) > 0.0) {
    plan.note({"no_leeway", "There is wind but no leeway: the datum has not been moved downwind."});
  }
  return drift;
}

void drift_datums(Inputs& given, Plan& plan) {
  plan.last_known = given.use("position", &FieldValues::position).value_or(Site{});
  const Drift drift = is_over_land(given) ? Drift{} : find_drift(given, plan);
  const Plane start{plan.last_known};
  plan.datums = {start.place(drift.left)};
  plan.divergence_nm = leg_between(plan.datums[0], start.place(drift.right)).distance_nm;
  if (const auto end = given.use("line_end", &FieldValues::position)) {
    if (plan.divergence_nm > 0.0) {
      throw FieldError("divergence_deg", "must be 0 for a line: plan each side as a line of its own");
    }
    plan.datums.push_back(Plane{*end}.place(drift.right));
    plan.line_nm = leg_between(plan.datums[0], plan.datums[1]).distance_nm;
    if (plan.line_nm < 0.1 || plan.line_nm > 3000.0) {
      throw FieldError("line_end", "the line must be from 0.1 to 3000 NM long");
    }
  } else if (plan.divergence_nm > 0.0) {
    plan.datums.push_back(start.place(drift.right));
  }
  const Leg mean =
      leg_between(plan.last_known, start.place({(drift.left.ahead_nm + drift.right.ahead_nm) / 2.0,
                                                (drift.left.right_nm + drift.right.right_nm) / 2.0}));
  if (mean.distance_nm > 1e-3) {
    plan.drift_toward_deg = mean.course_deg;
    plan.working.insert(plan.working.end(), {{"G", "mean_drift", "", "NM", {mean.distance_nm}},
                                             {"G", "mean_drift_direction", "", "°", {mean.course_deg}}});
  }
  plan.working.push_back({"G", "datum", "", "", {plan.datums.begin(), plan.datums.end()}});
  if (plan.divergence_nm > 0.0) {
    plan.working.push_back({"G G.3", "divergence_distance", "DD", "NM", {plan.divergence_nm}});
  }
}

double given_fix_error_nm(Inputs& given) {
  given.refuse_both("fix", "fix_error_nm");
  if (const std::string fix = given.text("fix"); !fix.empty()) {
    const FixGrowth growth = growth_of(fix);
    const char* amount = growth == FixGrowth::hours ? "inertial_hours" : "station_distance_nm";
    return fix_error_nm(fix, growth == FixGrowth::none ? 0.0 : given.needed_number(amount, "for this fix"));
  }
  if (const auto error_nm = given.number("fix_error_nm")) {
    return *error_nm;
  }
  if (!given.has("craft")) {
    throw FieldError("fix", "give the kind of fix, its error, or the craft");
  }
  return assumed_navigation(given.text("craft")).fix_error_nm;
}

void find_initial_error(Inputs& given, Plan& plan) {
  Navigation navigation{given_fix_error_nm(given)};
  const double reckoned_nm = given.number_or("reckoned_nm", 0);
  if (given.has("reckoned_nm") && given.has("craft")) {
    navigation.dead_reckoning_rate = assumed_navigation(given.text("craft")).dead_reckoning_rate;
  } else if (reckoned_nm > 0.0) {
    throw FieldError("craft", "required for the dead-reckoning error");
  }
  const double glide_nm = given.number_or("glide_nm", 0);
  plan.initial_error_nm = position_error_nm(navigation, reckoned_nm, glide_nm);
  plan.working.insert(
      plan.working.end(),
      {{"K A.1", "error_of_the_fix", "", "NM", {navigation.fix_error_nm}},
       {"K A.2", "dead_reckoning_rate", "", "%", {100.0 * navigation.dead_reckoning_rate}},
       {"K A.3", "distance_since_the_fix", "", "NM", {reckoned_nm}},
       {"K A.4", "dead_reckoning_error", "A.2 × A.3", "NM", {navigation.dead_reckoning_rate * reckoned_nm}},
       {"K A.5", "glide_distance", "", "NM", {glide_nm}},
       {"K A.6", "initial_position_error", "X = A.1 + A.4 + A.5", "NM", {plan.initial_error_nm}}});
}

void find_drift_error(Inputs& given, Plan& plan) {
  if (is_over_land(given) || !given.has("drift_hours")) {
    return;
  }
  // Current and leeway each bring an error, added as squares. Where neither is given, both count: the object
  // has drifted all the same.
  const bool one_component = given.has("current_kt") != given.has("leeway_kt");
  const double error_kt =
      given.number_or("drift_error_kt", default_drift_error_kt * std::sqrt(one_component ? 1.0 : 2.0));
  const double hours = given.number_or("drift_hours", 0);
  plan.drift_error_nm = hours * error_kt;
  plan.working.insert(plan.working.end(), {{"K B.1", "drift_interval", "t", "h", {hours}},
                                           {"K B.2", "drift_speed_error", "DVe", "kt", {error_kt}}});
}

}  // namespace

void find_datum(Inputs& given, Plan& plan) {
  drift_datums(given, plan);
  find_initial_error(given, plan);
  find_drift_error(given, plan);
  plan.unit_error_nm = given.number_or("unit_error_nm", fix_error_nm("gps", 0.0));
  plan.total_error_nm =
      total_probable_error_nm(plan.initial_error_nm, plan.drift_error_nm, plan.unit_error_nm);
  if (plan.total_error_nm < 0.01) {
    throw FieldError("fix_error_nm", "the errors must add up to 0.01 NM or more");
  }
  plan.working.insert(plan.working.end(),
                      {{"K B.3", "total_drift_error", "De = t × DVe", "NM", {plan.drift_error_nm}},
                       {"K C.5", "search_unit_error", "Y", "NM", {plan.unit_error_nm}},
                       {"K D.1",
                        "sum_of_squared_errors",
                        "E² = X² + De² + Y²",
                        "NM²",
                        {plan.total_error_nm * plan.total_error_nm}},
                       {"K D.2", "total_probable_error", "E", "NM", {plan.total_error_nm}}});
}

}  // namespace sarlut::plan
