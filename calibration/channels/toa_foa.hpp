#pragma once

#include "calibration/orbits/motion/orbit.hpp"

namespace sarlut::calibration {

/// Time and frequency go in pairs throughout: a path in metres, then a frequency in hertz.
using RangeAndFrequency = Eigen::Vector2d;

/// The ways in which a nearly circular orbit can differ from its neighbour (Clohessy and Wiltshire, 1960):
/// ahead, two of eccentricity, two of tilt, and higher. Each is measured in metres.
inline constexpr int orbit_modes = 6;
using OrbitModes = Eigen::Matrix<double, 3, orbit_modes>;

/// A burst at the station.
struct GroundToaFoa {
  UtcTime time;
  double frequency_hz = 0.0;  ///< On the downlink.
  RangeAndFrequency sigma;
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
struct ToaFoa {
  /// Takes out the downlink's delay, its Doppler shift and the repeater's translation.
  ToaFoa(const GroundToaFoa& received, const Relay& relay);

  UtcTime time;
  double frequency_hz;
  RangeAndFrequency sigma;
  State satellite;
  double station_elevation_deg;
  OrbitModes position_modes;
  OrbitModes velocity_modes;
  Eigen::Matrix<double, 2, orbit_modes> downlink_by_orbit;
  RangeAndFrequency downlink_by_epoch;
  int generation = 1;
  int satellite_id = 0;    ///< Channels on one satellite share the errors of a beacon's way to it.
  int calibration_id = 0;  ///< As ChannelFilter::open returned it.
};

struct Emitter {
  Vector3 position_m;
  Vector3 velocity_m_per_s;
  double vertical_tecu = 0.0;
};

/// What an arrival says of its transmission, if that came from a given emitter.
struct Uplink {
  /// `origin` is any time near the transmission.
  Uplink(const ToaFoa& arrival, const Emitter& emitter, UtcTime origin);

  RangeAndFrequency sent;  ///< The time after `origin` as a path, and the frequency.

  // The derivatives of the measured path and frequency.
  Eigen::Matrix<double, 2, 3> by_position;
  Eigen::RowVector3d frequency_by_velocity;
  RangeAndFrequency by_tecu;

  double sin_elevation;
  Vector3 emitter_m;

  [[nodiscard]] Eigen::Matrix<double, 2, orbit_modes> by_orbit(const ToaFoa& arrival) const;
  /// By the seconds that the station's clock is behind UTC, in which the satellite has moved on.
  [[nodiscard]] RangeAndFrequency by_epoch(const ToaFoa& arrival) const;
};

}  // namespace sarlut::calibration
