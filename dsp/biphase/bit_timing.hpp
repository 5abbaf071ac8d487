#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "dsp/biphase/format.hpp"

namespace sarlut::dsp::biphase {

/// Of the bit rate: C/S T.001 allows 1 %.
inline constexpr double period_tolerance = 0.015;

/// The output of a filter matched to one bit, for a bit that starts at each sample. It is positive for a 1.
struct MatchedBits {
  std::vector<float> values;
  float amplitude = 0.0F;  ///< Expected of a bit.
  float variance = 0.0F;   ///< Of the noise.
};

/// Log-likelihood ratios, against silence, of a bit that starts at each sample.
struct BitScores {
  std::vector<float> known;    ///< If it is known to be a 1. Without the constant `-energy`.
  std::vector<float> unknown;  ///< If it may be either.
  float energy = 0.0F;
};

/// For `count` samples from `first` on.
[[nodiscard]] BitScores score_bits(const MatchedBits& matched, std::ptrdiff_t first, std::ptrdiff_t count);

/// The posterior mean of the clock, near one that fits the sync pattern. Model: independent bits in Gaussian
/// noise, so a known bit scores its reading and an unknown one ln cosh of it. The bit rate's tolerance adds
/// up to more than a bit over a message, so it is searched too.
[[nodiscard]] BitClock search_bit_clock(const MatchedBits& matched, const SyncPattern& sync, BitClock near);

/// A hyperbola that follows ln cosh, the likelihood of a bit of either sign.
[[nodiscard]] inline float rough_log_cosh(float value) {
  constexpr float knee = 0.9F;
  return std::sqrt(value * value + knee * knee) - knee;
}

/// Linear interpolation; zero outside.
template <typename Value>
[[nodiscard]] Value value_at(const std::vector<Value>& values, double position) {
  if (position < 0.0 || position + 1.0 >= static_cast<double>(values.size())) {
    return {};
  }
  const auto index = static_cast<std::ptrdiff_t>(position);
  const auto fraction = static_cast<float>(position - static_cast<double>(index));
  return values[index] + (values[index + 1] - values[index]) * fraction;
}

}  // namespace sarlut::dsp::biphase
