#include "calibration/orbits/motion/passes.hpp"

#include <algorithm>
#include <cmath>

#include "calibration/orbits/motion/orbit.hpp"

namespace sarlut::calibration {
namespace {

constexpr double pass_resolution_s = 0.1;

/// A satellite as one site sees it.
struct SkyView {
  const Orbit& orbit;
  LocalFrame frame;
  double mask_deg;

  [[nodiscard]] double elevation_deg(UtcTime time) const {
    return frame.elevation_deg(orbit.position_m(time));
  }

  /// How long the satellite needs at least to reach the cone of the mask, flying straight at it.
  [[nodiscard]] double safe_step_s(const Vector3& position_m) const {
    constexpr double escape_speed_m_per_s = 11'500.0;
    const double off_mask_deg = std::min(std::abs(frame.elevation_deg(position_m) - mask_deg), 90.0);
    const double distance_m =
        (position_m - frame.origin_m).norm() * std::sin(off_mask_deg * radians_per_degree);
    return std::max(distance_m / escape_speed_m_per_s, 10.0);
  }

  [[nodiscard]] UtcTime crossing(UtcTime below, UtcTime above) const {
    while (std::abs(seconds_between(below, above)) > pass_resolution_s) {
      const UtcTime middle = below + (above - below) / 2;
      (elevation_deg(middle) >= mask_deg ? above : below) = middle;
    }
    return above;
  }

  [[nodiscard]] Pass pass(UtcTime rise, UtcTime set) const {
    UtcTime early = rise;
    UtcTime late = set;
    while (seconds_between(early, late) > pass_resolution_s) {
      const UtcTime middle = early + (late - early) / 2;
      (elevation_deg(add_seconds(middle, 0.01)) > elevation_deg(middle) ? early : late) = middle;
    }
    return {rise, early, set, elevation_deg(early)};
  }
};

}  // namespace

std::vector<Pass> predict_passes(const Orbit& orbit, const Site& site, UtcTime from, UtcTime until,
                                 double min_elevation_deg) {
  const SkyView sky{orbit, LocalFrame(site), min_elevation_deg};
  std::vector<Pass> passes;
  bool was_up = false;
  UtcTime rise = from;
  for (UtcTime previous = from, time = from; previous < until;) {
    const Vector3 position_m = orbit.position_m(time);
    const bool up = sky.frame.elevation_deg(position_m) >= min_elevation_deg;
    if (up && !was_up) {
      rise = sky.crossing(previous, time);
    } else if (was_up && !up) {
      passes.push_back(sky.pass(rise, sky.crossing(time, previous)));
    }
    was_up = up;
    previous = time;
    time = std::min(add_seconds(time, sky.safe_step_s(position_m)), until);
  }
  if (was_up) {
    passes.push_back(sky.pass(rise, until));
  }
  return passes;
}

}  // namespace sarlut::calibration
