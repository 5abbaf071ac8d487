#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "dsp/core/samples.hpp"
#include "dsp/spread/signal.hpp"
#include "pipeline/beacon/layout/bits.hpp"

namespace sarlut::simulate {

/// A second-generation burst as it reaches a recording (C/S T.018, 2.2 and 2.3).
struct SpreadWaveform {
  beacon::Bits bits;  ///< All 250.
  bool self_test = false;
  double time_s = 0.0;  ///< From sample 0 to the start of the first chip. Carrier and chip rate hold then.
  double frequency_hz = 0.0;  ///< From the recording's centre.
  double frequency_rate_hz_per_s = 0.0;
  double frequency_curvature_hz_per_s2 = 0.0;
  double phase_rad = 0.0;
  double amplitude = 1.0;                           ///< The root of the mean power.
  double chip_rate_hz = dsp::spread::chip_rate_hz;  ///< With Doppler.
  double chip_rate_change_hz_per_s = 0.0;
  dsp::spread::ChipShape shape = dsp::spread::ChipShape::half_sine;
  double q_gain = 1.0;  ///< Q over I. Negative for I - jQ.
  double q_delay_chips = 0.5;
  /// The oscillator's own phase at evenly spaced instants from the first chip to the last, or empty.
  std::vector<double> phase_noise_rad;

  /// The longest chip shape reaches this far before the first chip and after the last.
  static constexpr double tail_s = 2e-4;

  [[nodiscard]] double start_s() const { return time_s - tail_s; }
  [[nodiscard]] double end_s() const { return time_s + dsp::spread::chip_rate_hz / chip_rate_hz + tail_s; }
};

/// Adds the part of the burst that falls within `samples`, whose first has the index `first_index`. Each
/// sample is the waveform's value at that instant, so what lies beyond half the sample rate aliases; the
/// edges of rectangular chips take one sample. The result does not depend on how a recording is cut into
/// blocks.
void add_burst(std::span<dsp::Sample> samples, std::int64_t first_index, double sample_rate_hz,
               const SpreadWaveform& burst);

}  // namespace sarlut::simulate
