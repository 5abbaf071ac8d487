#include "pipeline/beacon_check/repetition.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

namespace sarlut::beacon_check {
namespace {

using Period = std::pair<double, double>;

/// A beacon passes through several, and nothing in a burst says how far it has come.
std::vector<Period> allowed_periods_s(const beacon::Identity& identity) {
  if (identity.cancellation) {
    return {{9.5, 10.5}};
  }
  if (identity.distress_tracking) {
    return {{4.8, 5.0}, {9.8, 10.0}, {27.0, 30.0}};
  }
  if (identity.generation == 2) {
    return {{4.8, 5.0}, {25.0, 35.0}, {115.0, 125.0}};
  }
  return {{47.5, 52.5}};
}

}  // namespace

Check Repetition::check(const CheckedBurst& burst, double clock_error) {
  constexpr double timing_sigma_s = 0.5e-3;
  const beacon::Identity& identity = burst.decoded.identity;
  Check check{"repetition_s", "Repetition period", {"s", 1.0, 3}};
  if (burst.self_test) {
    return check.withhold("a self-test is a single burst");
  }
  // Bursts with the operator's designator are put in between the others, and orbitography beacons have
  // periods of their own.
  const bool scheduled =
      beacon::is_none(beacon::value_of(burst.decoded.reading.fields, "rotating_operator")) &&
      !(identity.generation == 1 && burst.decoded.frame.is_orbitography());
  const auto [entry, is_first] = last_.try_emplace(identity.hex_id + (identity.cancellation ? "-" : ""));
  const LastBurst last = std::exchange(entry->second, {burst.time, scheduled});
  if (is_first) {
    return check.withhold("it takes two bursts in a row");
  }
  const double period_s = seconds_between(last.time, burst.time);
  const std::vector<Period> allowed = allowed_periods_s(identity);
  const auto [low_s, high_s] = std::ranges::min(allowed, {}, [period_s](const Period& period) {
    return std::abs(period_s - std::clamp(period_s, period.first, period.second));
  });
  check.low = low_s;
  check.high = high_s;
  check.judge(Estimate::with_sigma(period_s, timing_sigma_s), period_s * clock_error, clock_doubt);
  if (!scheduled || !last.scheduled) {
    return check.withhold("this kind of burst has a schedule of its own");
  }
  const bool fits_several = std::ranges::any_of(allowed, [period_s](const Period& period) {
    return period_s >= 2.0 * period.first && period_s <= 2.0 * period.second;
  });
  // Later still, the beacon has more likely been switched off and on again.
  if (period_s > 2.5 * allowed.back().second) {
    return check.withhold("the burst before it is too long ago");
  }
  return check.pass == false && fits_several ? check.withhold("a burst between the two may have been missed")
                                             : check;
}

}  // namespace sarlut::beacon_check
