#pragma once

#include <vector>

#include "pipeline/graph/receiver.hpp"
#include "tools/simulate/scene/scene.hpp"
#include "tools/simulate/signals/spread_waveform.hpp"

namespace sarlut::measure {

/// A carrier that is no beacon's.
struct Tone {
  double start_s = 0.0;
  double end_s = 0.0;
  double frequency_hz = 0.0;  ///< At its start.
  double rate_hz_per_s = 0.0;
  double cn0_dbhz = 0.0;
};

/// A burst of wideband noise.
struct Pulse {
  double start_s = 0.0;
  double length_s = 0.0;
  float to_noise = 0.0F;  ///< In amplitude.
};

/// One channel of signals placed by hand in white noise, for measuring a receiver.
struct Mixture {
  double seconds = 0.0;
  double sample_rate_hz = 100e3;
  calibration::Link link = calibration::Link::direct;
  std::uint64_t seed = 1;
  std::vector<simulate::BurstWaveform> bursts;
  std::vector<simulate::SpreadWaveform> spread_bursts;
  std::vector<Tone> tones;
  std::vector<Pulse> pulses;

  /// Adds one burst of the beacon, at a random phase, and returns it for further changes.
  simulate::BurstWaveform& send(const simulate::Beacon& beacon, double time_s, double frequency_hz,
                                double cn0_dbhz);
  /// The first-generation burst that a record truly reports, as far as the record claims; or null.
  [[nodiscard]] const simulate::BurstWaveform* source_of(const beacon::Burst& record) const;
  /// A receiver's spur, a keyed carrier, a sweep each ten minutes, and a pulse a second.
  void add_clutter();
};

/// First-generation beacons of mixed protocols, with transmitters across the standard's tolerances.
[[nodiscard]] std::vector<simulate::Beacon> random_beacons(int count, std::uint64_t seed);

/// The channels, named "0", "1" and so on, centred on the band, in floating point.
[[nodiscard]] simulate::Scene scene_of(const std::vector<Mixture>& channels);

/// All that the receiver reports of a scene.
[[nodiscard]] std::vector<beacon::Burst> hear(const simulate::Scene& scene,
                                              const receive::Settings& settings = {
                                                  .beacons = receive::Beacons::first});

}  // namespace sarlut::measure
