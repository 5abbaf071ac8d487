#pragma once

#include <array>

#include "dsp/biphase/format.hpp"

namespace sarlut::dsp::biphase {

struct BitReadings {
  std::array<float, long_bits> values{};  ///< The matched filter's output; positive for a 1.
  /// For each bit, the power of what a like filter gives where the signal is not: noise and interference.
  std::array<float, long_bits> noise_powers{};
  float noise_variance = 0.0F;  ///< The best estimate for undisturbed bits.
};

/// Model: value = +-A plus Gaussian noise, so the log-likelihood ratio is 2 A value / variance. The variance
/// is estimated around each bit, so that a collision or a pulse makes doubtful bits and not sure wrong ones.
[[nodiscard]] SoftFrame weigh_bits(const BitReadings& readings);

}  // namespace sarlut::dsp::biphase
