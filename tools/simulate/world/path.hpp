#pragma once

#include <memory>
#include <optional>

#include "calibration/earth/light_time.hpp"
#include "calibration/orbits/motion/orbit.hpp"

namespace sarlut::simulate {

/// A beacon's signal at the instant that it reaches the recording.
struct PathState {
  double reported_hz = 0.0;  ///< What a receiver should report.
  double baseband_hz = 0.0;  ///< Where it lies in the samples, or in the phase of a downlink.
  double time_scale = 1.0;   ///< Seconds at the beacon for each second in the recording.
  double gain_db = 0.0;      ///< Over the scene's nominal C/N0.
  double delay_s = 0.0;
  bool in_view = true;
};

/// The way from the beacons to one channel.
struct Path {
  UtcTime start;
  double translation_hz = 0.0;                      ///< From the frequency heard to the baseband.
  std::shared_ptr<const calibration::Orbit> orbit;  ///< Null for beacons that are heard directly.
  std::optional<calibration::LocalFrame> station;   ///< Empty where there is no downlink.
  /// Of a translating repeater's downlink, in which the receiver then reports frequencies.
  std::optional<double> tuned_hz;
  /// At which a beacon has the scene's nominal C/N0. Empty where it has that at any range.
  std::optional<double> nominal_range_m = 1.5e6;

  [[nodiscard]] PathState arrival(const calibration::LocalFrame& beacon, double sent_hz, double time_s) const;

  /// Zero without a downlink.
  [[nodiscard]] calibration::LightTime downlink(double time_s) const;
  [[nodiscard]] bool downlink_in_view(double time_s) const;
};

}  // namespace sarlut::simulate
