#include "calibration/earth/light_time.hpp"

namespace sarlut::calibration {
namespace {

/// Where an Earth-fixed vector pointed `delay_s` ago, in the present axes. Second order is good to a
/// micrometre.
Vector3 turned_back(const Vector3& vector, double delay_s) {
  const Vector3 spin = spin_of(vector);
  return vector - delay_s * spin + 0.5 * delay_s * delay_s * spin_of(spin);
}

/// Works in the inertial frame that coincides with the Earth-fixed one at the arrival. There
/// c delay = |receiver(t) - sender(t - delay)|, whose derivative gives the rate.
LightTime light_time_between(const State& sender_at_departure, const State& receiver, double rough_delay_s) {
  const Vector3 source = turned_back(sender_at_departure.position_m, rough_delay_s);
  const Vector3 source_velocity =
      turned_back(sender_at_departure.velocity_m_per_s, rough_delay_s) + spin_of(source);
  const Vector3 path = receiver.position_m - source;
  const double range_m = path.norm();
  const double sender_speed = path.dot(source_velocity) / range_m;
  const double receiver_speed = path.dot(receiver.velocity_m_per_s + spin_of(receiver.position_m)) / range_m;
  return {range_m / light_speed_m_per_s,
          (receiver_speed - sender_speed) / (light_speed_m_per_s - sender_speed)};
}

}  // namespace

LightTime uplink(const Vector3& site_m, const State& satellite) {
  const double rough_delay_s = (satellite.position_m - site_m).norm() / light_speed_m_per_s;
  return light_time_between({site_m, Vector3::Zero()}, satellite, rough_delay_s);
}

LightTime downlink(const Orbit& orbit, const Vector3& site_m, UtcTime arrival) {
  const double rough_delay_s = (orbit.position_m(arrival) - site_m).norm() / light_speed_m_per_s;
  return light_time_between(orbit.state(add_seconds(arrival, -rough_delay_s)), {site_m, Vector3::Zero()},
                            rough_delay_s);
}

}  // namespace sarlut::calibration
