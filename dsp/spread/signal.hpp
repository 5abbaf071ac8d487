#pragma once

#include <cstddef>
#include <span>

#include "dsp/core/oscillator.hpp"

namespace sarlut::dsp::spread {

// The second-generation burst of C/S T.018, 2.2. The receiver works at two samples a chip, where the chips
// of I and Q take turns, one a sample. Symbols take turns likewise: even ones are on I, odd ones on Q.
constexpr double chip_rate_hz = 38'400.0;
constexpr double stream_rate_hz = 2 * chip_rate_hz;
constexpr std::size_t chips_per_symbol = 256;
constexpr std::size_t pair_count = 150;  ///< A pair is a symbol on I and the one on Q beside it.
constexpr std::size_t pair_samples = 2 * chips_per_symbol;
constexpr std::size_t symbol_count = 2 * pair_count;
constexpr std::size_t preamble_symbols = 50;
constexpr std::size_t word_bits = symbol_count - preamble_symbols;
constexpr std::size_t message_bits = 202;
constexpr std::size_t burst_samples = pair_count * pair_samples;

/// The spreading code as +1 and -1, a chip for each of `burst_samples`.
[[nodiscard]] std::span<const float> code_levels(bool self_test);

/// Where a symbol's first chip is; its others follow at every second sample.
[[nodiscard]] constexpr std::size_t first_sample_of(std::size_t symbol) {
  return symbol / 2 * pair_samples + symbol % 2;
}

/// The centre of a pair on an axis that runs from -1 to 1 over the burst's one second.
[[nodiscard]] constexpr double position_of(std::size_t pair) { return (2.0 * pair + 1.0) / pair_count - 1.0; }

enum class ChipShape { half_sine, rectangular, root_raised_cosine };

/// The spectrum of one chip, sampled at `stream_rate_hz`, in a burst of unit power.
[[nodiscard]] double chip_spectrum(ChipShape shape, double frequency_hz);

}  // namespace sarlut::dsp::spread
