#pragma once

#include "calibration/orbits/motion/orbit.hpp"

namespace sarlut::calibration {

inline constexpr double light_speed_m_per_s = 299'792'458.0;

/// The time of flight in vacuum of what arrives at some instant, and its derivative by the time of arrival.
struct LightTime {
  double delay_s = 0.0;
  double rate = 0.0;

  [[nodiscard]] double received_hz(double sent_hz) const { return sent_hz * (1.0 - rate); }
};

/// From a fixed site to a satellite whose state is that at the arrival.
[[nodiscard]] LightTime uplink(const Vector3& site_m, const State& satellite);

/// From a satellite to a fixed site, which the signal reaches at `arrival`.
[[nodiscard]] LightTime downlink(const Orbit& orbit, const Vector3& site_m, UtcTime arrival);

}  // namespace sarlut::calibration
