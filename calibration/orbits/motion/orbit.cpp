#include "calibration/orbits/motion/orbit.hpp"

namespace sarlut::calibration {

State State::rate() const {
  constexpr double gravity_m3_per_s2 = 3.986004e14;
  const double radius_m = position_m.norm();
  return {velocity_m_per_s, -gravity_m3_per_s2 / (radius_m * radius_m * radius_m) * position_m -
                                spin_of(2.0 * velocity_m_per_s + spin_of(position_m))};
}

State Orbit::state(UtcTime time) const {
  // In low orbit the mean of the two ends is then 0.1 mm off the arc, and rounding costs about 0.01 mm/s.
  constexpr double half_step_s = 0.005;
  const Vector3 before = position_m(add_seconds(time, -half_step_s));
  const Vector3 after = position_m(add_seconds(time, half_step_s));
  return {(before + after) / 2.0, (after - before) / (2.0 * half_step_s)};
}

}  // namespace sarlut::calibration
