#pragma once

#include <span>
#include <vector>

#include "dsp/biphase/format.hpp"

namespace sarlut::dsp::biphase {

/// The output of a filter matched to one bit, for a bit that starts at each sample. It is positive for a 1.
struct MatchedBits {
  std::vector<float> values;
  float amplitude = 0.0F;  ///< Expected of a bit.
  float variance = 0.0F;   ///< Of the noise.
};

/// The clock that makes the whole message most likely, near a clock that fits the sync pattern. The bit
/// rate's tolerance adds up to more than a bit over a message, so it is searched too.
[[nodiscard]] BitClock search_bit_clock(const MatchedBits& matched, const SyncPattern& sync, BitClock near);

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
