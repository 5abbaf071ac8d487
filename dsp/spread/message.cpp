#include "dsp/spread/message.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/spread/burst_fit.hpp"
#include "dsp/spread/receiver.hpp"

namespace sarlut::dsp::spread {
namespace {

/// Only bursts near the threshold come close to this, so the share of wrong messages is far lower still.
constexpr double accepted_word_error = 1e-5;

/// Another beacon's message shares most of its bits with the expected one, but its parity is as good as
/// random. So the parity decides: random bits reach a likelihood ratio of x at most once in x times.
bool bears_out(std::span<const float> llrs, std::span<const std::uint8_t> word) {
  constexpr double least_nats = 9.0;
  const double probability = word_probability(llrs.subspan(message_bits), word.subspan(message_bits));
  return std::ldexp(probability, word_bits - message_bits) > std::exp(least_nats);
}

}  // namespace

Word decode_word(std::span<const float> llrs, const WordPrior& prior) {
  SoftDecision decision =
      decode_soft(BchCode::second_generation(), llrs, {.precision = accepted_word_error / 4, .prior = prior});
  if (decision.error_probability < accepted_word_error && std::ranges::count(decision.word, 1) > 0) {
    return {std::move(decision.word), true};
  }
  return {hard_decisions(llrs), false};
}

std::vector<std::uint8_t> word_of(std::span<const std::uint8_t> bits) {
  std::vector<std::uint8_t> word(bits.begin(), bits.end());
  word.resize(word_bits);
  BchCode::second_generation().encode(word);
  return word;
}

int count_corrected(std::span<const float> llrs, std::span<const std::uint8_t> bits) {
  int count = 0;
  for (std::size_t bit = 0; bit < llrs.size(); ++bit) {
    count += static_cast<int>((llrs[bit] > 0.0F) != (bits[bit] != 0));
  }
  return count;
}

std::optional<DemodulatedBurst> with_message(const DemodulatedBurst& undecoded,
                                             std::span<const std::uint8_t> bits) {
  if (!undecoded.despread || bits.size() != message_bits) {
    return std::nullopt;
  }
  const std::vector<std::uint8_t> word = word_of(bits);
  if (!bears_out(undecoded.llrs, word)) {
    return std::nullopt;
  }
  const BurstFit fit = fit_burst(*undecoded.despread, word);
  return DemodulatedBurst{.bits = {bits.begin(), bits.end()},
                          .self_test = undecoded.self_test,
                          .q_sign = fit.q_sign,
                          .corrected_bits = count_corrected(undecoded.llrs, word),
                          .measurement = fit.measurement,
                          .llrs = undecoded.llrs};
}

}  // namespace sarlut::dsp::spread
