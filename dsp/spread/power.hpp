#pragma once

#include <array>
#include <cmath>
#include <span>

#include "dsp/core/samples.hpp"

namespace sarlut::dsp::spread {

/// For a whole number of groups of four samples, which are summed side by side so that the loop vectorises.
[[nodiscard]] inline float mean_power(std::span<const Sample> samples) {
  const auto* parts = reinterpret_cast<const float*>(samples.data());
  std::array<float, 8> sums{};
  for (std::size_t n = 0; n + sums.size() <= 2 * samples.size(); n += sums.size()) {
    for (std::size_t lane = 0; lane < sums.size(); ++lane) {
      sums[lane] += parts[n + lane] * parts[n + lane];
    }
  }
  return (sums[0] + sums[1] + sums[2] + sums[3] + sums[4] + sums[5] + sums[6] + sums[7]) / samples.size();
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

/// Filters the chips, and holds their power at 1 so that one threshold serves whatever the noise does.
inline void level_chips(const Sample* input, std::span<Sample> output) {
  filter_chips(input, output);
  const float power = mean_power(output);
  const float gain = power > 1e-20F ? 1 / std::sqrt(power) : 0.0F;
  for (Sample& sample : output) {
    sample *= gain;
  }
}

}  // namespace sarlut::dsp::spread
