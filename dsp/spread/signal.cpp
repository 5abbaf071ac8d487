#include "dsp/spread/signal.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <vector>

namespace sarlut::dsp::spread {
namespace {

/// Runs x^23 + x^18 + 1 from the initial states of I and Q (C/S T.018, 2.2.3).
std::vector<float> generate_code(std::array<std::uint32_t, 2> states) {
  std::vector<float> levels(burst_samples);
  for (std::size_t sample = 0; sample < burst_samples; ++sample) {
    std::uint32_t& state = states[sample % 2];
    levels[sample] = (state & 1U) != 0 ? -1.0F : 1.0F;
    state = state >> 1 | ((state ^ state >> 18) & 1U) << 22;
  }
  return levels;
}

double sinc_of_cycles(double cycles) {
  const double angle = std::numbers::pi * cycles;
  return angle == 0.0 ? 1.0 : std::sin(angle) / angle;
}

}  // namespace

std::span<const float> code_levels(bool self_test) {
  static const std::vector<float> normal_code = generate_code({0x000001, 0x1AC1FC});
  static const std::vector<float> self_test_code = generate_code({0x52C9F0, 0x3CE928});
  return self_test ? self_test_code : normal_code;
}

double chip_spectrum(ChipShape shape, double frequency_hz) {
  const double cycles = std::abs(frequency_hz) / chip_rate_hz;
  if (shape == ChipShape::half_sine) {
    return sinc_of_cycles(cycles - 0.5) + sinc_of_cycles(cycles + 0.5);
  }
  if (shape == ChipShape::rectangular) {
    return std::numbers::sqrt2 * sinc_of_cycles(cycles);
  }
  constexpr double roll_off = 0.8;
  const double into_slope = std::clamp((cycles - (1 - roll_off) / 2) / roll_off, 0.0, 1.0);
  return std::numbers::sqrt2 * std::cos(std::numbers::pi / 2 * into_slope);
}

}  // namespace sarlut::dsp::spread
