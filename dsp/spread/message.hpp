#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "dsp/codes/soft_decoder.hpp"

namespace sarlut::dsp::spread {

/// The 250 bits of a burst.
struct Word {
  std::vector<std::uint8_t> bits;
  bool decoded = false;  ///< Otherwise each bit is the likelier one by itself.
};

[[nodiscard]] Word decode_word(std::span<const float> llrs, const WordPrior& prior);

/// The 202 bits of a message, and their parity.
[[nodiscard]] std::vector<std::uint8_t> word_of(std::span<const std::uint8_t> bits);

/// How many of the bits are the less likely one by themselves.
[[nodiscard]] int count_corrected(std::span<const float> llrs, std::span<const std::uint8_t> bits);

}  // namespace sarlut::dsp::spread
