#include "pipeline/receive/merge/same_message.hpp"

#include <algorithm>
#include <cmath>

namespace sarlut::receive {
namespace {

using calibration::Link;

/// An ELT(DT) starts with a burst every 5 s.
constexpr double least_repetition_s = 4.0;

/// Whether both bursts could lie on one Doppler curve.
bool follows_in_frequency(const PendingBurst& earlier, const PendingBurst& later, double elapsed_s) {
  const double change_hz = later.band_hz - earlier.band_hz;
  const Link link = later.map.plan->info.link;
  if (!calibration::is_low_orbit(link)) {
    // Oscillators and swell, and then the satellite's own motion.
    const double drift_hz_per_s = link == Link::geo ? 0.06 : link == Link::meo ? 1.5 : 0.5;
    return std::abs(change_hz) < 4.0 + drift_hz_per_s * elapsed_s;
  }
  // The mean of two sweep rates misses by their noise, and by the curve's bend, which takes two minutes.
  const double sweep_hz_per_s = (earlier.sweep_hz_per_s + later.sweep_hz_per_s) / 2.0;
  const double steepest = std::max(std::abs(earlier.sweep_hz_per_s), std::abs(later.sweep_hz_per_s));
  const double slack_hz_per_s = 8.0 + steepest * std::pow(elapsed_s / 180.0, 2);
  return std::abs(change_hz - sweep_hz_per_s * elapsed_s) < slack_hz_per_s * elapsed_s;
}

}  // namespace

std::optional<beacon::Expectation> why_expected(const PendingBurst& known, const PendingBurst& weak) {
  return known.decoded() && weak.decoded() && known.burst.hex_id != weak.burst.hex_id
             ? std::nullopt
             : why_alike(known, weak);
}

std::optional<beacon::Expectation> why_alike(const PendingBurst& known, const PendingBurst& weak) {
  if (known.burst.generation != weak.burst.generation) {
    return std::nullopt;
  }
  const double elapsed_s = seconds_between(known.burst.time, weak.burst.time);
  if (known.map.plan != weak.map.plan) {
    return std::abs(elapsed_s) < path_difference_s ? std::optional(beacon::Expectation::same_transmission)
                                                   : std::nullopt;
  }
  // A second-generation message has a rotating field, so no two need be alike.
  const bool repeats = known.burst.generation == 1 && !known.burst.self_test &&
                       std::abs(elapsed_s) > least_repetition_s &&
                       (elapsed_s > 0.0 ? follows_in_frequency(known, weak, elapsed_s)
                                        : follows_in_frequency(weak, known, -elapsed_s));
  return repeats ? std::optional(beacon::Expectation::same_beacon) : std::nullopt;
}

bool repeats_on_time(const PendingBurst& earlier, const PendingBurst& later) {
  // 50 s, randomised by 5 % (C/S T.001 2.2.1).
  const double periods = seconds_between(earlier.burst.time, later.burst.time) / 50.0;
  return std::abs(periods - std::round(periods)) <= 0.052 * std::round(periods);
}

}  // namespace sarlut::receive
