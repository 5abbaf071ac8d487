#include "calibration/channels/toa_foa.hpp"

#include <Eigen/Geometry>
#include <cmath>

#include "calibration/channels/link.hpp"
#include "calibration/earth/ionosphere.hpp"
#include "calibration/earth/light_time.hpp"

namespace sarlut::calibration {
namespace {

/// The straight line from the ground to a satellite, at one frequency.
struct SlantPath {
  SlantPath(const Emitter& ground, const State& satellite, double frequency_hz) {
    const Vector3 line = satellite.position_m - ground.position_m;
    const Vector3 relative = satellite.velocity_m_per_s - ground.velocity_m_per_s;
    const double cycles_per_m = frequency_hz / light_speed_m_per_s;
    sight = line.normalized();
    const Vector3 turning = (relative - relative.dot(sight) * sight) / line.norm();
    by_position << -sight.transpose(), cycles_per_m * turning.transpose();
    frequency_by_velocity = cycles_per_m * sight.transpose();

    const Vector3 up = ground.position_m.normalized();
    sin_elevation = up.dot(sight);
    const Obliquity obliquity(sin_elevation);
    by_tecu << obliquity.factor, cycles_per_m * obliquity.slope * up.dot(turning);
    by_tecu *= ionosphere_m_per_tecu(frequency_hz);
  }

  Vector3 sight;
  Eigen::Matrix<double, 2, 3> by_position;
  Eigen::RowVector3d frequency_by_velocity;
  RangeAndFrequency by_tecu;
  double sin_elevation;
};

/// To move the satellite is to move the ground the other way.
Eigen::Matrix<double, 2, orbit_modes> response_to_orbit(const auto& path, const ToaFoa& arrival) {
  Eigen::Matrix<double, 2, orbit_modes> response = -path.by_position * arrival.position_modes;
  response.row(1) -= path.frequency_by_velocity * arrival.velocity_modes;
  return response;
}

RangeAndFrequency response_to_epoch(const auto& path, const ToaFoa& arrival) {
  const State rate = arrival.satellite.rate();
  return -path.by_position * rate.position_m -
         RangeAndFrequency(0.0, path.frequency_by_velocity * rate.velocity_m_per_s);
}

void set_orbit_modes(ToaFoa& arrival, double age_s) {
  const Vector3 spin(0.0, 0.0, earth_rate_rad_per_s);
  const Vector3& position = arrival.satellite.position_m;
  const Vector3 momentum = position.cross(arrival.satellite.velocity_m_per_s + spin.cross(position));
  const double rate = momentum.norm() / position.squaredNorm();
  const double phase = rate * age_s;
  const double cosine = std::cos(phase);
  const double sine = std::sin(phase);

  // Rows: radial, along the track, and across it.
  const OrbitModes offset{
      {0, cosine, sine, 0, 0, 1}, {1, -2 * sine, 2 * cosine, 0, 0, -1.5 * phase}, {0, 0, 0, cosine, sine, 0}};
  const OrbitModes inertial_speed{
      {-1, sine, -cosine, 0, 0, 1.5 * phase}, {0, -cosine, -sine, 0, 0, -0.5}, {0, 0, 0, -sine, cosine, 0}};
  Eigen::Matrix3d axes;
  axes << position.normalized(), momentum.cross(position).normalized(), momentum.normalized();
  arrival.position_modes = axes * offset;
  arrival.velocity_modes = rate * axes * inertial_speed + arrival.position_modes.colwise().cross(spin);
}

}  // namespace

ToaFoa::ToaFoa(const GroundToaFoa& received, const Relay& relay) : sigma(received.sigma) {
  const Vector3 station_m = to_earth_fixed(relay.station);
  const LightTime down = downlink(*relay.orbit, station_m, received.time);
  satellite = relay.orbit->state(add_seconds(received.time, -down.delay_s));
  const SlantPath path({station_m, Vector3::Zero()}, satellite, relay.downlink_hz);
  const RangeAndFrequency ionosphere = relay.vertical_tecu * path.by_tecu;
  time = add_seconds(received.time, -down.delay_s - ionosphere[0] / light_speed_m_per_s);
  frequency_hz =
      (received.frequency_hz - ionosphere[1]) / (1.0 - down.rate) - (relay.downlink_hz - band_center_hz);
  station_elevation_deg = std::asin(path.sin_elevation) / radians_per_degree;
  set_orbit_modes(*this, seconds_between(relay.epoch, time));
  downlink_by_orbit = response_to_orbit(path, *this);
  downlink_by_epoch = response_to_epoch(path, *this);
}

Uplink::Uplink(const ToaFoa& arrival, const Emitter& emitter, UtcTime origin) {
  const SlantPath path(emitter, arrival.satellite, band_center_hz);
  const LightTime up = uplink(emitter.position_m, arrival.satellite);
  const double rate = up.rate - path.sight.dot(emitter.velocity_m_per_s) / light_speed_m_per_s;
  sent << (seconds_between(origin, arrival.time) - up.delay_s) * light_speed_m_per_s,
      arrival.frequency_hz / (1.0 - rate);
  sent -= emitter.vertical_tecu * path.by_tecu;
  by_position = path.by_position;
  frequency_by_velocity = path.frequency_by_velocity;
  by_tecu = path.by_tecu;
  sin_elevation = path.sin_elevation;
  emitter_m = emitter.position_m;
}

Eigen::Matrix<double, 2, orbit_modes> Uplink::by_orbit(const ToaFoa& arrival) const {
  return arrival.downlink_by_orbit + response_to_orbit(*this, arrival);
}

RangeAndFrequency Uplink::by_epoch(const ToaFoa& arrival) const {
  return arrival.downlink_by_epoch + response_to_epoch(*this, arrival);
}

}  // namespace sarlut::calibration
