#pragma once

#include <array>
#include <complex>
#include <vector>

#include "dsp/spread/receiver.hpp"
#include "dsp/spread/signal.hpp"
#include "dsp/spread/spread_kernels.hpp"
#include "dsp/spread/trend.hpp"

namespace sarlut::dsp::spread {

/// The transform of a symbol's correlations with the code at `lag_count` delays: the spectrum of one chip.
using LagSpectrum = std::array<Sample, lag_count>;
using LagGains = std::array<float, lag_count>;
using PairPhasors = std::array<std::complex<double>, pair_count>;
using SymbolValues = std::array<std::complex<double>, symbol_count>;

/// In radians a sample.
[[nodiscard]] constexpr double frequency_of_bin(std::size_t bin) {
  return two_pi * (bin < lag_count / 2 ? 1.0 * bin : 1.0 * bin - lag_count) / lag_count;
}

/// The code and carrier that are taken off a burst.
struct Replica {
  std::size_t origin = 0;  ///< The sample of the stream on which the first chip is laid.
  bool self_test = false;
  double frequency_hz = 0.0;  ///< From nominal, at the middle of the burst.
  double rate_hz_per_s = 0.0;
};

/// All that the samples say about one burst. Any chip shape and any delay within a few chips can be tried on
/// it, at a hundredth of the cost of going back to them.
struct Despread {
  Replica replica;
  std::vector<LagSpectrum> spectra;  ///< For each symbol.
  PairValues weights{};              ///< 1 in ordinary noise, less in more, and 0 where samples were lost.
  Trend delay;                       ///< Of the chips' centres after the replica's, in samples.

  LagGains response{};  ///< Of the front end.
  double origin_s = 0.0;
  double nominal_hz = 0.0;
  RatePrior rate_prior;
};

[[nodiscard]] LagGains chip_gains(ChipShape shape);

/// The symbols that send the 250 bits, for a carrier of 1.
[[nodiscard]] SymbolValues modulation_of(std::span<const std::uint8_t> word, int q_sign);

/// The spectrum of a delay.
[[nodiscard]] LagSpectrum delay_ramp(double delay_samples);

/// Each symbol through `filter`, at the delay that `delay` gives for it.
[[nodiscard]] SymbolValues filter_symbols(const Despread& burst, const LagGains& filter, const Trend& delay);

/// Over the symbols, each with its weight.
[[nodiscard]] double weighted_power(const SymbolValues& symbols, const PairValues& weights);

}  // namespace sarlut::dsp::spread
