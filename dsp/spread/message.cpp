#include "dsp/spread/message.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/spread/burst_fit.hpp"
#include "dsp/spread/receiver.hpp"

namespace sarlut::dsp::spread {
namespace {

/// Only bursts near the threshold come close to this, so the share of wrong messages is far lower still.
constexpr double accepted_word_error = 1e-5;

/// Whether the bits could have given these ratios. The weight of the evidence against the true bits has a
/// mean and a variance that the ratios themselves give. Another beacon's message shares most of its bits with
/// the true one, so it is not enough that the bits fit better than random ones.
bool could_have_sent(std::span<const float> llrs, std::span<const std::uint8_t> bits) {
  constexpr double allowed_sigmas = 4.0;
  constexpr double allowed_nats = 10.0;
  double excess = 0.0;
  double variance = 0.0;
  for (std::size_t bit = 0; bit < llrs.size(); ++bit) {
    const double weight = std::abs(llrs[bit]);
    const double error_probability = 1 / (1 + std::exp(weight));
    excess += weight * (((llrs[bit] > 0.0F) != (bits[bit] != 0) ? 1.0 : 0.0) - error_probability);
    variance += weight * weight * error_probability * (1 - error_probability);
  }
  return excess < allowed_nats + allowed_sigmas * std::sqrt(variance);
}

}  // namespace

Word decode_word(std::span<const float> llrs, const WordPrior& prior) {
  SoftDecision decision =
      decode_soft(BchCode::second_generation(), llrs, {.precision = accepted_word_error / 4, .prior = prior});
  if (decision.error_probability < accepted_word_error && std::ranges::count(decision.word, 1) > 0) {
    return {std::move(decision.word), true};
  }
  std::ranges::transform(llrs, decision.word.begin(), [](float llr) { return llr > 0.0F; });
  return {std::move(decision.word), false};
}

int count_corrected(std::span<const float> llrs, std::span<const std::uint8_t> bits) {
  int count = 0;
  for (std::size_t bit = 0; bit < llrs.size(); ++bit) {
    count += static_cast<int>((llrs[bit] > 0.0F) != (bits[bit] != 0));
  }
  return count;
}

std::optional<Burst> with_message(const Burst& undecoded, std::span<const std::uint8_t> bits) {
  if (!undecoded.despread || bits.size() != message_bits) {
    return std::nullopt;
  }
  std::vector<std::uint8_t> word(word_bits);
  std::ranges::copy(bits, word.begin());
  BchCode::second_generation().encode(word);
  if (!could_have_sent(undecoded.llrs, word)) {
    return std::nullopt;
  }
  return Burst{.bits = {bits.begin(), bits.end()},
               .self_test = undecoded.self_test,
               .corrected_bits = count_corrected(undecoded.llrs, word),
               .measurement = fit_burst(*undecoded.despread, word).measurement,
               .llrs = undecoded.llrs};
}

}  // namespace sarlut::dsp::spread
