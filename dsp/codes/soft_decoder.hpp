#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "dsp/codes/bch.hpp"

namespace sarlut::dsp {

/// How much likelier a codeword is to be sent than the average one.
using WordPrior = std::function<double(std::span<const std::uint8_t> word)>;

struct SoftDecoding {
  /// The prior probability that the bits are no codeword at all: noise, a collision, a faulty beacon.
  double foreign_prior = 1e-3;
  /// The search ends when the words not yet seen add less than this to the probability of error.
  double precision = 1e-6;
  std::size_t max_patterns = 4000;
  WordPrior prior;  ///< Empty where all codewords are alike.
  /// The search is given up once no word can be this much likelier than the rest, its prior aside.
  double least_odds = 0.0;
};

struct SoftDecision {
  std::vector<std::uint8_t> word;  ///< The most probable codeword.
  double error_probability = 1.0;  ///< That anything else was sent.
  /// The probability of the bits under all codewords and none, on the scale of `word_probability`.
  double evidence = 0.0;
  int corrected_bits = 0;
};

/// Ordered-statistics decoding (Fossorier and Lin, IEEE Trans. IT-41, 1995), with the test patterns taken in
/// order of probability. Words not reached count as those of a random code would (Yuan, Medard, Galligan and
/// Duffy, "Soft-output GRAND", 2023), so a search cut short lowers the confidence instead of hiding rivals.
///
/// `llrs` holds ln P(1)/P(0) for each bit of the code.
[[nodiscard]] SoftDecision decode_soft(const BchCode& code, std::span<const float> llrs,
                                       const SoftDecoding& settings);

/// The probability that `word` was sent, given each bit's log-likelihood ratio alone.
[[nodiscard]] double word_probability(std::span<const float> llrs, std::span<const std::uint8_t> word);

/// The likelier value of each bit.
[[nodiscard]] std::vector<std::uint8_t> hard_decisions(std::span<const float> llrs);

}  // namespace sarlut::dsp
