#pragma once

#include <cstddef>
#include <vector>

#include "dsp/core/spectrogram.hpp"

namespace sarlut::dsp {

/// A carrier that lasts twice as long as a beacon's burst, at the middle of one frame.
struct SteadyCarrier {
  double frequency_hz = 0.0;  ///< From the spectrogram's centre.
  double frequency_sigma_hz = 0.0;
  double rate_hz_per_s = 0.0;
  double cn0_dbhz = 0.0;
};

/// How many frames `follow_carriers` looks at on either side.
inline constexpr std::ptrdiff_t carrier_reach_frames = 6;

/// Follows each peak of `frame` between two bins through the frames around it, and fits a line to those that
/// last. It finds carriers from about 22 dB-Hz that sweep by up to 150 Hz/s; of more than 32, the strongest.
[[nodiscard]] std::vector<SteadyCarrier> follow_carriers(const Spectrogram& spectrogram, std::ptrdiff_t frame,
                                                         std::ptrdiff_t first_bin, std::ptrdiff_t end_bin);

}  // namespace sarlut::dsp
