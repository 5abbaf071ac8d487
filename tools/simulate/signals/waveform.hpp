#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "dsp/core/samples.hpp"
#include "pipeline/beacon/layout/bits.hpp"
#include "tools/simulate/signals/noise.hpp"

namespace sarlut::simulate {

/// A first-generation burst as it reaches a recording (C/S T.001, 2.2 and 2.3).
struct BurstWaveform {
  beacon::Bits bits;    ///< The whole frame, from the bit sync on.
  double time_s = 0.0;  ///< From sample 0 to the end of bit 24. Frequency and phase hold at this instant.
  double frequency_hz = 0.0;  ///< From the recording's centre.
  double frequency_rate_hz_per_s = 0.0;
  double frequency_curvature_hz_per_s2 = 0.0;
  double phase_rad = 0.0;
  double amplitude = 1.0;
  double bit_rate_hz = 400.0;
  double deviation_rad = 1.1;   ///< Negative for a mirrored spectrum.
  double rise_time_s = 150e-6;  ///< From 10 % to 90 % of a phase edge.
  double carrier_s = 0.160;
  // Flaws, for testing a check of the signal.
  std::optional<double> fall_time_s;  ///< If it differs from the rise time.
  double deviation_offset_rad = 0.0;  ///< Added to both levels.
  double asymmetry = 0.0;  ///< The share by which the half-bits of positive deviation are too long.
  double hold_s = 0.0;     ///< The transmitter stays on for this long after the last bit.

  /// The power rises for this long before the carrier, and falls for as long after the last bit.
  static constexpr double keying_s = 1e-3;

  [[nodiscard]] double first_bit_s() const { return time_s - 24.0 / bit_rate_hz; }
  [[nodiscard]] double start_s() const { return first_bit_s() - carrier_s - keying_s; }
  [[nodiscard]] double end_s() const { return first_bit_s() + bits.size() / bit_rate_hz + hold_s + keying_s; }
};

/// Adds the part of the burst that falls within `samples`, whose first has the index `first_index`. Phase
/// edges are band-limited about the carrier, so they keep their exact time between samples at any rate from
/// 8 kS/s. The result does not depend on how a recording is cut into blocks.
void add_burst(std::span<dsp::Sample> samples, std::int64_t first_index, double sample_rate_hz,
               const BurstWaveform& burst);

struct AudioOptions {
  double sample_rate_hz = 48'000.0;
  double duration_s = 1.0;
  std::optional<double> cn0_dbhz;  ///< Of a burst of amplitude 1. Without it, all is silent between bursts.
  std::uint64_t seed = 1;
  double deemphasis_s = 0.0;  ///< The time constant, 750e-6 in most narrowband radios, or 0 for none.
};

/// What an FM discriminator makes of the bursts. Full scale is 1, for half a turn of phase in one sample.
[[nodiscard]] std::vector<float> discriminator_audio(std::span<const BurstWaveform> bursts,
                                                     const AudioOptions& options);

}  // namespace sarlut::simulate
