#include "pipeline/beacon/acceptance.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/codes/soft_decoder.hpp"
#include "pipeline/beacon/acceptance_policy.hpp"
#include "pipeline/beacon/message/identity.hpp"

namespace sarlut::beacon {
namespace {

using dsp::biphase::SoftFrame;
using Word = std::span<const std::uint8_t>;

std::vector<float> limited_llrs(const SoftFrame& soft, BitRange range, float limit = policy::surest_llr,
                                float scale = 1.0F) {
  std::vector<float> llrs(soft.llrs.begin() + range.first - 1, soft.llrs.begin() + range.last);
  for (float& llr : llrs) {
    llr = std::clamp(scale * llr, -limit, limit);
  }
  return llrs;
}

/// Whether the self-test pattern was sent. Empty where neither pattern is there, or either may be.
std::optional<bool> read_sync(const SoftFrame& soft, double prior_odds = 1.0) {
  const auto llrs = limited_llrs(soft, sync_bits);
  const double odds = dsp::word_probability(llrs, dsp::biphase::self_test_sync) /
                      dsp::word_probability(llrs, dsp::biphase::normal_sync);
  const bool self_test = odds > 1.0;
  const double probability =
      dsp::word_probability(limited_llrs(soft, sync_bits, policy::surest_sync_llr),
                            self_test ? dsp::biphase::self_test_sync : dsp::biphase::normal_sync);
  const bool present = std::log(std::ldexp(probability, sync_bits.width())) >= policy::least_sync_llr;
  return present && policy::passes(prior_odds * std::max(odds, 1.0 / odds)) ? std::optional(self_test)
                                                                            : std::nullopt;
}

policy::ExpectedOdds odds_of(Expectation why) {
  return why == Expectation::same_transmission ? policy::same_transmission
         : why == Expectation::same_beacon     ? policy::same_beacon
                                               : policy::same_series;
}

/// What a field may have been, and its odds against everything else.
struct FieldReading {
  Bits word;
  double odds = 0.0;
};

/// One protected field of a frame. Weights are on the scale of `dsp::SoftDecision::evidence`.
class FieldDecoder {
 public:
  /// The first field. The burst's length is evidence of the format flag, which is its first bit.
  FieldDecoder(const SoftFrame& soft, const policy::FieldPriors& priors, float long_llr = 0.0F)
      : priors_(priors), llrs_(limited_llrs(soft, first_field_bits)) {
    llrs_.front() += long_llr;
  }

  /// The second field of `frame`.
  FieldDecoder(const SoftFrame& soft, const policy::FieldPriors& priors, const Frame& frame)
      : second_(true),
        sent_(soft.tail_llr >= policy::sure_tail_llr),
        priors_(frame.is_orbitography() ? policy::orbitography_field : priors),
        llrs_(limited_llrs(soft, second_field_bits)),
        uncoded_llrs_(limited_llrs(soft, second_field_bits, policy::surest_llr, policy::uncoded_trust)),
        frame_(frame) {}

  [[nodiscard]] std::optional<Bits> decode() const {
    if (!sent_) {
      return std::nullopt;
    }
    return accept(frame_.is_orbitography() ? read_coded_or_not() : read_coded());
  }

  /// `expected` is taken to be `prior_odds` times as likely as any one other codeword.
  [[nodiscard]] std::optional<Bits> confirm(const Frame& expected, double prior_odds) const {
    const Word word = slice(expected.bits, range());
    // The burst could not be read alone, so either field may be noise as often as a first one.
    const double no_codeword = std::max(priors_.no_codeword, policy::first_field.no_codeword);
    const double rivals =
        dsp::decode_soft(code(), llrs_, {.foreign_prior = no_codeword, .max_patterns = 600}).evidence;
    const double sibling = dsp::word_probability(llrs_, word.first(code().data_bits())) * chance_of_parity();
    const double siblings = second_ ? 0.0 : policy::sibling_share * sibling;
    return accept(
        {{word.begin(), word.end()}, dsp::word_probability(llrs_, word) / (rivals / prior_odds + siblings)});
  }

 private:
  [[nodiscard]] BitRange range() const { return second_ ? second_field_bits : first_field_bits; }
  [[nodiscard]] const dsp::BchCode& code() const {
    return second_ ? dsp::BchCode::second_field() : dsp::BchCode::first_field();
  }
  [[nodiscard]] double chance_of_parity() const { return 1.0 / (1U << code().parity_bits()); }

  /// The only way out for a field.
  [[nodiscard]] std::optional<Bits> accept(FieldReading reading) const {
    return policy::passes(reading.odds / priors_.margin) ? std::optional(std::move(reading.word))
                                                         : std::nullopt;
  }

  [[nodiscard]] double prior(Word word) const {
    if (!second_ && std::ranges::count(word, 1) == 0) {
      return 0.0;  // A codeword, but one that a plain tone can imitate.
    }
    Frame trial = frame_;
    trial.place(range().first, word);
    if (!second_) {
      write_bits(trial.bits, short_message_padding, short_message_padding.mask());
    }
    const bool ill_formed = std::ranges::any_of(identify(trial.message()).problems, [&](const Problem& one) {
      return (one.first_bit >= second_field_bits.first) == second_;
    });
    return ill_formed ? priors_.ill_formed : priors_.well_formed;
  }

  /// The likeliest codeword; or, where every bit is clear, the one that a faulty transmitter meant.
  [[nodiscard]] FieldReading read_coded() const {
    // The search resolves odds well beyond the threshold, and gives up where no prior could reach it.
    const dsp::SoftDecision best =
        dsp::decode_soft(code(), llrs_,
                         {.foreign_prior = priors_.no_codeword,
                          .precision = 1.0 / (30.0 * policy::least_odds * priors_.margin),
                          .max_patterns = 3000,
                          .prior = [this](Word word) { return prior(word); },
                          .least_odds = policy::least_odds / 10.0});
    FieldReading likeliest{best.word, 1.0 / best.error_probability - 1.0};
    if (std::ranges::any_of(llrs_, [](float llr) { return std::abs(llr) < policy::clear_llr; })) {
      return likeliest;
    }
    Bits meant = dsp::hard_decisions(llrs_);
    double weight = policy::faulty_share * dsp::word_probability(llrs_, meant);
    const auto errors = code().correct(meant);
    if (!errors || errors->empty() || errors->size() == code().correctable_errors()) {
      return likeliest;
    }
    // The share is spread over all ways to place that many errors.
    for (std::size_t error = 0; error < errors->size(); ++error) {
      weight *= static_cast<double>(error + 1) / static_cast<double>(llrs_.size() - error);
    }
    const double rivals = best.evidence * (meant == best.word ? best.error_probability : 1.0);
    return {meant, (weight * prior(meant) + best.evidence - rivals) / rivals};
  }

  /// The likeliest codeword or the bits as they came, whichever is likelier.
  [[nodiscard]] FieldReading read_coded_or_not() const {
    const dsp::SoftDecision best = dsp::decode_soft(code(), llrs_, {.foreign_prior = priors_.no_codeword});
    const double uncoded = priors_.no_codeword * chance_of_parity();
    const auto weigh = [&](const Bits& word) {
      const double weight = uncoded * dsp::word_probability(uncoded_llrs_, word) +
                            (word == best.word ? dsp::word_probability(llrs_, word) : 0.0);
      return FieldReading{word, weight / std::abs(best.evidence - weight)};
    };
    return std::ranges::max(weigh(best.word), weigh(dsp::hard_decisions(llrs_)), {}, &FieldReading::odds);
  }

  bool second_ = false;
  bool sent_ = true;
  policy::FieldPriors priors_;
  std::vector<float> llrs_;
  std::vector<float> uncoded_llrs_;
  Frame frame_{1};  ///< What has been accepted so far.
};

/// Bits 107-112 of a short message, which no code protects. Each keeps its value in `expected`, if there is
/// one, unless the other value passes the test by itself.
void read_unprotected(const SoftFrame& soft, const Frame* expected, Frame& frame) {
  constexpr int activation_bit = 108;  // Both its values are common.
  for (int bit = second_field_bits.first; bit < short_message_padding.first; ++bit) {
    const float llr = soft.llrs[bit - 1];
    const bool kept = expected != nullptr && !policy::passes(std::exp(std::abs(llr)));
    frame.bits[bit - 1] =
        kept ? expected->bits[bit - 1] != 0 : llr > (bit == activation_bit ? 0.0F : policy::no_emergency_llr);
  }
}

/// Builds the frame around its first field. `second_field` is called only for a long message.
template <typename SecondField>
ReceivedFrame assemble(const SoftFrame& soft, bool self_test, const Bits& first_field, const Frame* expected,
                       SecondField second_field) {
  ReceivedFrame received{.self_test = self_test};
  Frame& frame = received.frame;
  Bits heard = hard_bits(soft);
  frame.place(1, heard);
  frame.place(first_field_bits.first, first_field);
  int last_protected = first_field_bits.last;
  if (!frame.is_long()) {
    read_unprotected(soft, expected, frame);
    received.complete = true;
  } else if (const std::optional<Bits> word = second_field(frame)) {
    frame.place(second_field_bits.first, *word);
    received.complete = true;
    heard = dsp::hard_decisions(soft.llrs);
    last_protected = second_field_bits.last;
  }
  for (int bit = first_field_bits.first; bit <= last_protected; ++bit) {
    received.corrected_bits += static_cast<int>(frame.bits[bit - 1] != heard[bit - 1]);
  }
  received.sent = frame.sent(self_test);
  received.sent.resize(std::min(received.sent.size(), heard.size()));
  if (!received.complete) {
    write_bits(frame.bits, short_message_padding, short_message_padding.mask());
  }
  return received;
}

std::optional<ReceivedFrame> accept_with(const SoftFrame& soft, const policy::FieldPriors& first,
                                         const policy::FieldPriors& second) {
  const auto self_test = read_sync(soft);
  if (!self_test) {
    return std::nullopt;
  }
  // A long self-test may stop at bit 112 (C/S T.001 4.5.4), so its silence says nothing of the format.
  const float long_llr =
      std::clamp(soft.tail_llr, *self_test ? 0.0F : -policy::sure_tail_llr, policy::sure_tail_llr);
  const auto word = FieldDecoder(soft, first, long_llr).decode();
  if (!word) {
    return std::nullopt;
  }
  return assemble(soft, *self_test, *word, nullptr,
                  [&](const Frame& frame) { return FieldDecoder(soft, second, frame).decode(); });
}

}  // namespace

Bits hard_bits(const SoftFrame& soft) {
  return dsp::hard_decisions(
      std::span(soft.llrs).first(soft.tail_llr > 0.0F ? dsp::biphase::long_bits : dsp::biphase::short_bits));
}

std::optional<ReceivedFrame> accept_frame(const SoftFrame& soft) {
  return accept_with(soft, policy::first_field, policy::second_field);
}

void add_to_sum(SoftFrame& sum, const SoftFrame& soft) {
  std::ranges::transform(sum.llrs, soft.llrs, sum.llrs.begin(), [](float total, float llr) {
    return total + std::clamp(llr, -policy::surest_summand_llr, policy::surest_summand_llr);
  });
  sum.tail_llr += soft.tail_llr;
}

std::optional<ReceivedFrame> accept_sum(const SoftFrame& sum) {
  return accept_with(sum, policy::summed_first_field, policy::summed_second_field);
}

bool rules_out(const SoftFrame& soft, const ReceivedFrame& accepted, const ReceivedFrame& expected,
               Expectation why) {
  const auto llrs = limited_llrs(soft, first_field_bits);
  return policy::passes(dsp::word_probability(llrs, slice(accepted.frame.bits, first_field_bits)) /
                        dsp::word_probability(llrs, slice(expected.frame.bits, first_field_bits)) /
                        odds_of(why).first_field);
}

std::optional<ReceivedFrame> confirm_frame(const SoftFrame& soft, const ReceivedFrame& expected,
                                           Expectation why) {
  const policy::ExpectedOdds odds = odds_of(why);
  if (read_sync(soft, policy::expected_sync_odds) != expected.self_test) {
    return std::nullopt;
  }
  const auto word = FieldDecoder(soft, policy::first_field).confirm(expected.frame, odds.first_field);
  if (!word) {
    return std::nullopt;
  }
  return assemble(soft, expected.self_test, *word, &expected.frame, [&](const Frame& frame) {
    const FieldDecoder second(soft, policy::second_field, frame);
    auto own = second.decode();
    return own || !expected.complete ? own : second.confirm(expected.frame, odds.second_field);
  });
}

bool plausible_second_generation(std::span<const std::uint8_t> bits) {
  return std::ranges::count(bits, 1) > 0 && identify(hex_from_bits(bits)).problems.empty();
}

}  // namespace sarlut::beacon
