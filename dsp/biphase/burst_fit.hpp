#pragma once

#include <cstdint>
#include <span>

#include "dsp/biphase/demodulator.hpp"
#include "dsp/core/spectrogram.hpp"

namespace sarlut::dsp::biphase {

/// All at the end of bit 24, in the spectrogram's time and frequency.
struct Measurement {
  double time_s = 0.0;
  double frequency_hz = 0.0;
  double frequency_rate_hz_per_s = 0.0;
  double time_sigma_s = 0.0;
  double frequency_sigma_hz = 0.0;
  double frequency_rate_sigma_hz_per_s = 0.0;
  double power = 0.0;
  double residual_density = 0.0;  ///< Per hertz, of what the fit leaves near the carrier.
};

struct BurstFit {
  Measurement measurement;
  Snippet rebuilt;  ///< The burst alone, to be taken out of the spectrogram.
};

/// Least-squares fit of burst_model.hpp to a burst of known bits, which in white noise is maximum likelihood:
/// phase, frequency and rate of the carrier; time and rate of the bits; amplitude, deviation and rise time.
[[nodiscard]] BurstFit fit_burst(const Snippet& snippet, const Demodulation& start,
                                 std::span<const std::uint8_t> bits);

}  // namespace sarlut::dsp::biphase
