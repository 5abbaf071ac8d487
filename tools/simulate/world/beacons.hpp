#pragma once

#include <span>
#include <string>
#include <vector>

#include "tools/simulate/signals/waveform.hpp"
#include "tools/simulate/world/options.hpp"

namespace sarlut::simulate {

struct Beacon {
  std::string hex_id;
  std::string message;
  bool self_test = false;
  Site site;
  double frequency_hz = 0.0;  ///< At the start of the scene.
  double drift_hz_per_min = 0.0;
  double jitter_hz = 0.0;  ///< From burst to burst.
  BurstWaveform waveform;  ///< Its bits and its transmitter's figures.
  std::optional<double> new_fix_s;
  std::string message_after_fix;
  bool reference = false;
  double east_m_per_s = 0.0;  ///< `site` holds at the start of the scene.
  double north_m_per_s = 0.0;

  [[nodiscard]] const std::string& message_at(double time_s) const {
    return new_fix_s && time_s >= *new_fix_s ? message_after_fix : message;
  }
};

/// Those of `options.beacon_sites`, then the random ones, then the self-tests. They are of several types and
/// protocols, each within 1 kHz of one of the channels, with figures across the tolerances of C/S T.001.
[[nodiscard]] std::vector<Beacon> make_beacons(const SceneOptions& options, const Site& station,
                                               std::span<const double> channels_hz, Random& random,
                                               int first_serial_number = 1);

/// A stretch of the scene that is recorded, in seconds from its start.
struct Interval {
  double from_s = 0.0;
  double until_s = 0.0;
};

/// One burst leaving a beacon. Every channel of a scene hears the same ones.
struct Transmission {
  const Beacon* beacon = nullptr;
  double time_s = 0.0;  ///< Of the end of bit 24.
  double frequency_hz = 0.0;
};

/// Whole bursts within the intervals, in order of time.
[[nodiscard]] std::vector<Transmission> schedule(std::span<const Beacon> beacons,
                                                 std::span<const Interval> intervals, Random& random,
                                                 double period_s = 50.0);

}  // namespace sarlut::simulate
