#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "dsp/core/kernels.hpp"

namespace sarlut::dsp::spread {

/// For a multiple of eight samples.
[[nodiscard]] inline float mean_power(std::span<const Sample> samples) {
  float energy = 0.0F;
  kernels::run_energies(samples.data(), samples.size(), {&energy, 1});
  return energy / static_cast<float>(samples.size());
}

/// The filter matched to a chip, near enough for any shape. It reads one sample past each end.
inline void filter_chips(const Sample* input, std::span<Sample> output) {
  const auto* from = reinterpret_cast<const float*>(input);
  auto* to = reinterpret_cast<float*>(output.data());
  for (std::ptrdiff_t n = 0; n < 2 * std::ssize(output); ++n) {
    to[n] = from[n] + 0.28F * (from[n - 2] + from[n + 2]);
  }
}

constexpr std::size_t level_run = 256;

/// Filters the chips, and holds their power at `rms` squared so that one threshold serves whatever the noise
/// does.
inline void level_chips(const Sample* input, std::span<Sample> output, float rms = 1.0F) {
  filter_chips(input, output);
  const float power = mean_power(output);
  const float gain = power > 1e-20F ? rms / std::sqrt(power) : 0.0F;
  auto* parts = reinterpret_cast<float*>(output.data());
  std::transform(parts, parts + 2 * output.size(), parts, [gain](float part) { return part * gain; });
}

}  // namespace sarlut::dsp::spread
