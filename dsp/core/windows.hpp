#pragma once

#include <cmath>
#include <cstddef>

#include "dsp/core/aligned.hpp"
#include "dsp/core/oscillator.hpp"

namespace sarlut::dsp {

/// A periodic Hann window with each value twice, once for I and once for Q.
[[nodiscard]] inline AlignedVector<float> hann_pairs(std::size_t size) {
  AlignedVector<float> window(2 * size);
  for (std::size_t index = 0; index < size; ++index) {
    const double angle = two_pi * static_cast<double>(index) / static_cast<double>(size);
    window[2 * index] = window[2 * index + 1] = static_cast<float>(0.5 - 0.5 * std::cos(angle));
  }
  return window;
}

/// How far a tone lies above its strongest bin, from the magnitudes of that bin and its neighbours. Exact for
/// a Hann window (Grandke, IEEE Trans. IM-32, 1983).
[[nodiscard]] inline double hann_peak_offset(double below, double peak, double above) {
  return 2.0 * (above - below) / (below + 2.0 * peak + above);
}

}  // namespace sarlut::dsp
