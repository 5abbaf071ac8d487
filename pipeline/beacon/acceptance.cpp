#include "pipeline/beacon/acceptance.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/codes/soft_decoder.hpp"
#include "pipeline/beacon/message/identity.hpp"

namespace sarlut::beacon {
namespace {

using dsp::biphase::SoftFrame;

/// For each field. Most accepted words are far surer than this.
constexpr double greatest_error_probability = 1e-4;
/// No bit is surer than this, in nats, since noise is never quite Gaussian.
constexpr float surest_llr = 14.0F;

/// To decode a second field, it must be this clear that one was sent.
constexpr float least_tail_llr = 5.0F;

std::vector<float> field_llrs(const SoftFrame& soft, BitRange range) {
  std::vector<float> llrs(soft.llrs.begin() + range.first - 1, soft.llrs.begin() + range.last);
  for (float& llr : llrs) {
    llr = std::clamp(llr, -surest_llr, surest_llr);
  }
  return llrs;
}

double word_log_probability(std::span<const float> llrs, std::span<const std::uint8_t> word) {
  double sum = 0.0;
  for (std::size_t bit = 0; bit < word.size(); ++bit) {
    sum += dsp::log_probability(llrs[bit], word[bit] != 0);
  }
  return sum;
}

/// Whether the self-test pattern was sent. Empty where neither pattern is there, or either may be.
std::optional<bool> read_sync(const SoftFrame& soft, double least_odds) {
  // Receivers often spoil a bit or two while they settle.
  constexpr float surest_sync_llr = 5.0F;
  constexpr double least_evidence = 2.0;
  double for_self_test = 0.0;
  std::array<float, dsp::biphase::sync_bits> limited{};
  for (std::size_t bit = 0; bit < limited.size(); ++bit) {
    limited[bit] = std::clamp(soft.llrs[bit], -surest_sync_llr, surest_sync_llr);
    for_self_test += (dsp::biphase::self_test_sync[bit] - dsp::biphase::normal_sync[bit]) *
                     std::clamp(soft.llrs[bit], -surest_llr, surest_llr);
  }
  const bool self_test = for_self_test > 0.0;
  const auto& pattern = self_test ? dsp::biphase::self_test_sync : dsp::biphase::normal_sync;
  const double against_chance = word_log_probability(limited, pattern) + limited.size() * std::log(2.0);
  if (against_chance < least_evidence || std::abs(for_self_test) < std::log(least_odds)) {
    return std::nullopt;
  }
  return self_test;
}

/// One protected field of a frame.
class FieldDecoder {
 public:
  FieldDecoder(const SoftFrame& soft, const Frame& so_far, bool second, bool summed = false)
      : code_(second ? dsp::BchCode::second_field() : dsp::BchCode::first_field()),
        range_(second ? second_field_bits : first_field_bits),
        second_(second),
        summed_(summed),
        tail_llr_(soft.tail_llr),
        llrs_(field_llrs(soft, range_)),
        unlimited_llrs_(std::span(soft.llrs).subspan(range_.first - 1, llrs_.size())),
        trial_(so_far) {}

  void add_to_first_bit(float llr) { llrs_.front() += llr; }

  std::optional<Bits> decode() {
    if (second_ && tail_llr_ < least_tail_llr) {
      return std::nullopt;
    }
    if (trial_.is_orbitography() && second_) {
      return decode_opaque();
    }
    if (Bits word = hard_word(); is_beyond_doubt(word)) {
      return word;
    }
    const dsp::SoftDecision decision = search();
    if (summed_) {
      return decision.error_probability < greatest_error_probability / (second_ ? 1.0 : 30.0)
                 ? std::optional(decision.word)
                 : std::nullopt;
    }
    return decision.error_probability < greatest_error_probability ? decision.word : correct_strong();
  }

  /// `expected` is taken to be `odds` times as likely as any one other codeword.
  std::optional<Bits> confirm(const Frame& expected, double odds) {
    const auto word = slice(expected.bits, range_);
    const double probability = std::exp(word_log_probability(llrs_, word));
    if (dsp::decode_soft(code_, llrs_, {.max_patterns = 600}).evidence <
        greatest_error_probability * odds * probability) {
      return Bits(word.begin(), word.end());
    }
    return std::nullopt;
  }

 private:
  dsp::SoftDecision search() {
    return dsp::decode_soft(code_, llrs_,
                            {.foreign_prior = (second_ ? 1e-4 : 1e-3) * (summed_ ? 100.0 : 1.0),
                             .precision = greatest_error_probability / (summed_ ? 300.0 : 30.0),
                             .max_patterns = 3000,
                             .prior = [this](std::span<const std::uint8_t> word) { return prior(word); },
                             .least_odds = 0.1 / greatest_error_probability});
  }

  bool is_well_formed(std::span<const std::uint8_t> word) {
    trial_.place(range_.first, word);
    if (!second_) {
      write_bits(trial_.bits, short_message_padding, short_message_padding.mask());
    }
    return std::ranges::none_of(identify(trial_.message()).problems, [this](const Problem& problem) {
      return (problem.first_bit >= second_field_bits.first) == second_;
    });
  }

  /// About one random first field in ten is well formed, and fewer than half of the second ones. Wrongly
  /// coded beacons exist, so they only need a little more signal.
  double prior(std::span<const std::uint8_t> word) {
    if (std::ranges::count(word, 1) == 0 && !second_) {
      return 0.0;
    }
    if (!is_well_formed(word)) {
      return second_ ? 0.01 : 0.02;
    }
    return second_ ? 2.0 : 8.0;
  }

  [[nodiscard]] Bits hard_word() const {
    Bits word(llrs_.size());
    std::ranges::transform(llrs_, word.begin(), [](float llr) { return llr > 0.0F; });
    return word;
  }

  /// Most bursts end here. Every rival of a codeword differs from it in five bits or more.
  [[nodiscard]] bool is_beyond_doubt(Bits word) const {
    constexpr float least_llr = 6.0F;
    if (std::ranges::any_of(llrs_, [](float llr) { return std::abs(llr) < least_llr; }) ||
        std::ranges::count(word, 1) == 0) {
      return false;
    }
    const auto errors = code_.correct(word);
    return errors && errors->empty();
  }

  /// Where no bit is in doubt, the errors are the transmitter's own. Ground stations then correct one
  /// fewer than the code could, since 4 % and 18 % of all words lie within its full reach.
  std::optional<Bits> correct_strong() {
    if (std::ranges::any_of(llrs_, [](float llr) { return std::abs(llr) < surest_llr - 8.0F; })) {
      return std::nullopt;
    }
    Bits word = hard_word();
    const auto errors = code_.correct(word);
    if (errors && errors->size() < code_.correctable_errors() && is_well_formed(word)) {
      return word;
    }
    return std::nullopt;
  }

  /// An orbitography beacon may or may not use the second code.
  [[nodiscard]] std::optional<Bits> decode_opaque() const {
    const dsp::SoftDecision decision = dsp::decode_soft(code_, llrs_, {.foreign_prior = 0.3});
    if (decision.error_probability < 10.0 * greatest_error_probability) {
      return decision.word;
    }
    // No code checks these bits, and a collision makes some fairly sure and wrong. So each must be of
    // nearly full size, in a strong burst.
    constexpr float least_uncoded_llr = 24.0F;
    if (std::ranges::any_of(unlimited_llrs_, [](float llr) { return std::abs(llr) < least_uncoded_llr; })) {
      return std::nullopt;
    }
    const Bits word = hard_word();
    const double uncoded =
        0.3 * std::ldexp(std::exp(word_log_probability(llrs_, word)), -static_cast<int>(code_.parity_bits()));
    return uncoded > 0.99 * decision.evidence ? std::optional(word) : std::nullopt;
  }

  const dsp::BchCode& code_;
  BitRange range_;
  bool second_;
  bool summed_;
  float tail_llr_;
  std::vector<float> llrs_;
  std::span<const float> unlimited_llrs_;
  Frame trial_;
};

/// The last bits of a short message have no protection. Most beacons send no emergency code, so a doubtful
/// bit must not invent one.
void read_unprotected(const SoftFrame& soft, Frame& frame) {
  constexpr float least_llr_for_a_one = 4.0F;
  constexpr int activation_bit = 108;
  for (int bit = second_field_bits.first; bit < short_message_padding.first; ++bit) {
    frame.bits[bit - 1] = soft.llrs[bit - 1] > (bit == activation_bit ? 0.0F : least_llr_for_a_one);
  }
}

Bits hard_bits(const SoftFrame& soft, std::size_t count) {
  Bits bits(count);
  std::transform(soft.llrs.begin(), soft.llrs.begin() + count, bits.begin(),
                 [](float llr) { return llr > 0.0F; });
  return bits;
}

/// `second_field` is asked for only of a long message.
template <typename SecondField>
ReceivedFrame assemble(const SoftFrame& soft, bool self_test, const Bits& first_field,
                       SecondField second_field) {
  ReceivedFrame received{.sent = beacon::hard_bits(soft), .self_test = self_test};
  Frame& frame = received.frame;
  frame.place(1, received.sent);
  frame.place(first_field_bits.first, first_field);
  received.complete = !frame.is_long();
  if (!frame.is_long()) {
    read_unprotected(soft, frame);
  } else if (const std::optional<Bits> word = second_field(frame)) {
    frame.place(second_field_bits.first, *word);
    received.complete = true;
    received.sent = hard_bits(soft, dsp::biphase::long_bits);
  }

  const int last_protected =
      frame.is_long() && received.complete ? second_field_bits.last : first_field_bits.last;
  for (int bit = first_field_bits.first; bit <= last_protected; ++bit) {
    received.corrected_bits += static_cast<int>(frame.bits[bit - 1] != received.sent[bit - 1]);
  }
  const std::size_t length = std::min(received.sent.size(), frame.sent(self_test).size());
  received.sent = frame.sent(self_test);
  received.sent.resize(length);
  if (!received.complete) {
    write_bits(frame.bits, short_message_padding, short_message_padding.mask());
  }
  return received;
}

std::optional<ReceivedFrame> accept_soft(const SoftFrame& soft, bool summed) {
  const auto self_test = read_sync(soft, 1.0 / greatest_error_probability);
  if (!self_test) {
    return std::nullopt;
  }
  FieldDecoder first(soft, Frame(1), false, summed);
  // The length bears on the format flag, but a long self-test may stop at bit 112 (C/S T.001 4.5.4).
  first.add_to_first_bit(std::clamp(soft.tail_llr, *self_test ? 0.0F : -5.0F, 5.0F));
  const auto word = first.decode();
  if (!word) {
    return std::nullopt;
  }
  return assemble(soft, *self_test, *word,
                  [&](const Frame& frame) { return FieldDecoder(soft, frame, true, summed).decode(); });
}

}  // namespace

Bits hard_bits(const SoftFrame& soft) {
  return hard_bits(soft, soft.tail_llr > 0.0F ? dsp::biphase::long_bits : dsp::biphase::short_bits);
}

std::optional<ReceivedFrame> accept_frame(const SoftFrame& soft) { return accept_soft(soft, false); }

std::optional<ReceivedFrame> accept_sum(const SoftFrame& sum) { return accept_soft(sum, true); }

std::optional<ReceivedFrame> confirm_frame(const SoftFrame& soft, const ReceivedFrame& expected,
                                           Expectation why) {
  // Far less than one against all 2^61 others, since the rivals are beacons that share most of their bits.
  const double identity_odds = why == Expectation::same_series ? 1e16 : 1e13;
  // In the order of Expectation, against one of the 2^26 other second fields.
  const double position_odds = std::array{1e10, 1e6, 3e7}.at(static_cast<std::size_t>(why));
  if (read_sync(soft, 10.0) != expected.self_test) {
    return std::nullopt;
  }
  const auto word = FieldDecoder(soft, Frame(1), false).confirm(expected.frame, identity_odds);
  if (!word) {
    return std::nullopt;
  }
  ReceivedFrame received = assemble(soft, expected.self_test, *word, [&](const Frame& frame) {
    FieldDecoder second(soft, frame, true);
    auto own = second.decode();
    return own || !expected.complete ? own : second.confirm(expected.frame, position_odds);
  });
  if (!received.frame.is_long()) {
    // Unprotected bits seldom change, and a faint burst is a poor witness that they have.
    constexpr float least_llr_for_a_change = 9.0F;
    for (int bit = second_field_bits.first - 1; bit + 1 < short_message_padding.first; ++bit) {
      const bool sure = std::abs(soft.llrs[bit]) > least_llr_for_a_change;
      received.sent[bit] = received.frame.bits[bit] = sure ? soft.llrs[bit] > 0.0F : expected.frame.bits[bit];
    }
  }
  return received;
}

bool plausible_second_generation(std::span<const std::uint8_t> bits) {
  return std::ranges::count(bits, 1) > 0 && identify(hex_from_bits(bits)).problems.empty();
}

}  // namespace sarlut::beacon
