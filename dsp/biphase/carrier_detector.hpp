#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "dsp/core/spectrogram.hpp"

namespace sarlut::dsp::biphase {

/// A line that has just appeared: perhaps the plain carrier at the start of a burst.
struct Candidate {
  std::ptrdiff_t frame = 0;
  std::ptrdiff_t bin = 0;
  float power = 0.0F;
  float floor = 0.0F;  ///< The mean power of the bins around it.
};

struct BinRange {
  std::ptrdiff_t first = 0;
  std::ptrdiff_t end = 0;
};

/// Thresholds on a bin's power, which is exponential in noise. Over 100 kHz, noise passes the first about
/// once in three seconds, and the second eight times a second. A burst passes them from about 24 and 22
/// dB-Hz.
inline constexpr float usual_peak_to_floor = 14.0F;
inline constexpr float faint_peak_to_floor = 10.0F;

/// The candidates in `frames` and `bins`, strongest first.
[[nodiscard]] std::vector<Candidate> find_candidates(const Spectrogram& spectrogram, FrameRange frames,
                                                     BinRange bins,
                                                     float least_peak_to_floor = usual_peak_to_floor);

/// Tests a candidate again, after other bursts have been subtracted.
[[nodiscard]] std::optional<Candidate> examine(const Spectrogram& spectrogram, const Candidate& earlier,
                                               float least_peak_to_floor);

/// The mean power of noise near a bin, from the quieter frames. Zero if the frames are empty.
[[nodiscard]] float quiet_floor(const Spectrogram& spectrogram, std::ptrdiff_t bin);

/// One frame's peaks in decibels over its floor, in `columns` steps across `bins`.
[[nodiscard]] std::vector<float> picture(const Spectrogram& spectrogram, std::ptrdiff_t frame, BinRange bins,
                                         std::size_t columns);

}  // namespace sarlut::dsp::biphase
