#pragma once

#include <vector>

#include "dsp/spread/despread.hpp"

namespace sarlut::dsp::spread {

struct SoftBits {
  std::vector<float> llrs;  ///< For the `word_bits`: the logarithm of P(1) / P(0).
  double evidence = 0.0;    ///< The log-likelihood ratio of a burst against noise.
};

/// Demodulates with the carrier's phase as a hidden random walk, whose pace is chosen by likelihood: a steady
/// carrier costs no sensitivity, and a noisy one is followed. (The forward-backward algorithm on a
/// quantised phase: Peleg, Shamai and Galan, "Iterative decoding for coded noncoherent MPSK communications
/// over phase-noisy AWGN channel", 2000.)
[[nodiscard]] SoftBits demodulate(const Despread& burst);

}  // namespace sarlut::dsp::spread
