#pragma once

#include "calibration/orbits/motion/orbit.hpp"

namespace sarlut::calibration {

/// Time and frequency go in pairs throughout: a path in metres, then a frequency in hertz.
using ArrivalPair = Eigen::Vector2d;

/// The ways in which a nearly circular orbit can differ from its neighbour (Clohessy and Wiltshire, 1960):
/// ahead, two of eccentricity, two of tilt, and higher. Each is measured in metres.
inline constexpr int orbit_modes = 6;
using OrbitModes = Eigen::Matrix<double, 3, orbit_modes>;

/// A burst at the station.
struct Reception {
  UtcTime time;
  double frequency_hz = 0.0;  ///< On the downlink.
  ArrivalPair sigma;
};

/// A repeater as one channel receives it.
struct Relay {
  const Orbit* orbit = nullptr;
  UtcTime epoch;  ///< Of the modes of the orbit's error.
  double downlink_hz = 0.0;
  Site station;
  double vertical_tecu = 0.0;  ///< Above the station.
};

/// A burst as it reached the satellite. The channel's own errors are still in it.
struct Arrival {
  /// Takes out the downlink's delay, its Doppler shift and the repeater's translation.
  Arrival(const Reception& reception, const Relay& relay);

  UtcTime time;
  double frequency_hz;
  ArrivalPair sigma;
  State satellite;
  double station_elevation_deg;
  OrbitModes position_modes;
  OrbitModes velocity_modes;
  Eigen::Matrix<double, 2, orbit_modes> downlink_by_orbit;
  int generation = 1;
  int track = 0;  ///< In the ChannelFilter.
};

struct Emitter {
  Vector3 position_m;
  Vector3 velocity_m_per_s;
  double vertical_tecu = 0.0;
};

/// What an arrival says of its transmission, if that came from a given emitter.
struct Uplink {
  /// `origin` is any time near the transmission.
  Uplink(const Arrival& arrival, const Emitter& emitter, UtcTime origin);

  ArrivalPair sent;  ///< The time after `origin` as a path, and the frequency.

  // How the measurements grow with each.
  Eigen::Matrix<double, 2, 3> by_position;
  Eigen::RowVector3d frequency_by_velocity;
  ArrivalPair by_tecu;

  double sin_elevation;

  [[nodiscard]] Eigen::Matrix<double, 2, orbit_modes> by_orbit(const Arrival& arrival) const;
};

}  // namespace sarlut::calibration
