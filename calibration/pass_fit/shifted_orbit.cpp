#include "calibration/pass_fit/shifted_orbit.hpp"

#include <Eigen/Geometry>
#include <cmath>

namespace sarlut::calibration {

ShiftedOrbit::ShiftedOrbit(std::shared_ptr<const Orbit> given, UtcTime middle, const Vector3& ahead_left_up_m,
                           const OrbitUncertainty& left_over)
    : given_(std::move(given)), middle_(middle), shift_m_(ahead_left_up_m), left_over_(left_over) {
  const State state = given_->state(middle);
  normal_ = state.position_m.cross(state.velocity_m_per_s + spin_of(state.position_m)).normalized();
  radius_m_ = state.position_m.norm();
}

Vector3 ShiftedOrbit::normal_at(UtcTime time) const {
  return Eigen::AngleAxisd(-earth_rate_rad_per_s * seconds_between(middle_, time), Vector3::UnitZ()) *
         normal_;
}

Vector3 ShiftedOrbit::position_m(UtcTime time) const {
  const Vector3 normal = normal_at(time);
  return Eigen::AngleAxisd(shift_m_[0] / radius_m_, normal) * given_->position_m(time) *
             (1.0 + shift_m_[2] / radius_m_) +
         shift_m_[1] * normal;
}

std::array<State, 3> ShiftedOrbit::slopes(const State& state, UtcTime time) const {
  const Vector3 normal = normal_at(time);
  const Vector3 normal_rate = -spin_of(normal);
  const auto& [position, velocity] = state;
  return {{{normal.cross(position) / radius_m_,
            (normal.cross(velocity) + normal_rate.cross(position)) / radius_m_},
           {normal, normal_rate},
           {position / radius_m_, velocity / radius_m_}}};
}

}  // namespace sarlut::calibration
