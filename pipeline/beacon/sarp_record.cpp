#include "pipeline/beacon/sarp_record.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "calibration/channels/link.hpp"
#include "dsp/codes/soft_decoder.hpp"
#include "pipeline/beacon/message/frame.hpp"
#include "pipeline/beacon/message/identity.hpp"

namespace sarlut::beacon {
namespace {

constexpr int sarp_word_bits = 24;
constexpr int sarp_message_word = 2;
constexpr std::uint32_t sarp_housekeeping = 0xCE3E00;
/// Odds of a million to one, in nats.
constexpr float sure_sarp_llr = 13.8F;

/// The words of a record, with their bits counted from 0.
class SarpWords {
 public:
  explicit SarpWords(std::span<const float> llrs) : llrs_(llrs), bits_(dsp::hard_decisions(llrs)) {}

  [[nodiscard]] std::uint32_t field(int word, int first = 0, int last = sarp_word_bits - 1) const {
    return read_bits(bits_, {word * sarp_word_bits + first + 1, word * sarp_word_bits + last + 1});
  }

  /// The 23 bits before the parity bit. Empty if parity fails, or if two errors, which it misses, are likely.
  [[nodiscard]] std::optional<std::int32_t> checked_number(int word) const {
    double singles = 0.0;
    double pairs = 0.0;
    for (const float llr : llrs_.subspan(word * sarp_word_bits, sarp_word_bits)) {
      const double odds = std::exp(-std::min(std::abs(llr), 50.0F));
      pairs += singles * odds;
      singles += odds;
    }
    if (std::popcount(field(word)) % 2 != 0 || pairs > std::exp(-sure_sarp_llr)) {
      return std::nullopt;
    }
    return static_cast<std::int32_t>(field(word) >> 1U);
  }

  [[nodiscard]] Frame beacon_frame() const {
    Frame frame(1);
    frame.place(first_field_bits.first, std::span(bits_).subspan(sarp_message_word * sarp_word_bits, 120));
    return frame;
  }

  /// Whether these bits of the beacon's frame came down as the satellite sent them.
  [[nodiscard]] bool is_sure(BitRange range) const {
    const int first = sarp_message_word * sarp_word_bits + range.first - first_field_bits.first;
    return std::ranges::all_of(llrs_.subspan(first, range.width()),
                               [](float llr) { return std::abs(llr) > sure_sarp_llr - 2.0F; });
  }

 private:
  std::span<const float> llrs_;
  Bits bits_;
};

/// The processor passes on a beacon's bits as it heard them, so the ground corrects them.
void read_second_sarp_field(const SarpWords& words, Frame frame, Burst& burst) {
  if (frame.is_orbitography()) {
    burst.complete = words.is_sure(second_field_bits);
  } else if (const auto errors = dsp::BchCode::second_field().correct(slice(frame.bits, second_field_bits));
             errors && !frame.has_filler()) {
    burst.complete = errors->size() < 2;
    burst.corrected_bits += burst.complete ? static_cast<int>(errors->size()) : 0;
    burst.sarp->unconfirmed_message = burst.complete ? "" : frame.message();
  }
  if (!burst.complete) {
    write_bits(frame.bits, short_message_padding, short_message_padding.mask());
  }
  burst.message = frame.message();
}

}  // namespace

bool is_sarp_housekeeping(std::span<const float> llrs) {
  return SarpWords(llrs).field(sarp_message_word) == sarp_housekeeping;
}

std::optional<Burst> read_sarp_record(std::span<const float> llrs) {
  constexpr std::array levels_dbhz{32.3, 34.8, 37.5, 41.1, 45.2, 50.1, 55.5, 62.1};
  constexpr double doppler_step_hz = 0.015;
  constexpr int real_time_bit = 17;
  const SarpWords words(llrs);
  const bool first_generation = words.field(0, 15, 15) == 1;
  const auto time_code = words.checked_number(1);
  if (!first_generation || !time_code || words.field(sarp_message_word) == sarp_housekeeping) {
    return std::nullopt;
  }
  Frame frame = words.beacon_frame();
  const auto errors = dsp::BchCode::first_field().correct(slice(frame.bits, first_field_bits));
  const auto doppler = words.checked_number(frame.is_long() ? 7 : 6);
  if (!errors || !doppler || std::ranges::count(slice(frame.bits, first_field_bits), 1) == 0) {
    return std::nullopt;
  }
  Burst burst{.kind = BurstKind::sarp_record, .corrected_bits = static_cast<int>(errors->size())};
  // A stored record that passed for a fresh one would set the clock wrong. The reverse does no harm.
  burst.sarp = {.time_code = *time_code,
                .playback = llrs[real_time_bit] < sure_sarp_llr,
                .level_dbm = 0.55 * words.field(0, 18, 23) - 140.0,
                .first_field_errors = burst.corrected_bits};
  if (frame.is_long()) {
    read_second_sarp_field(words, frame, burst);
  } else if (std::popcount(words.field(7) ^ 1U) <= 2 &&
             words.is_sure({second_field_bits.first, short_message_padding.first - 1})) {
    burst.complete = true;
    burst.message = frame.message();
  } else {
    return std::nullopt;
  }
  const Identity identity = identify(burst.message);
  if (!errors->empty() && std::ranges::any_of(identity.problems, [](const Problem& problem) {
        return problem.first_bit < second_field_bits.first;
      })) {
    return std::nullopt;
  }
  const std::int32_t steps = *doppler < (1 << 22) ? *doppler : *doppler - (1 << 23);
  burst.hex_id = identity.hex_id;
  burst.frequency_hz = calibration::band_center_hz + doppler_step_hz * steps;
  burst.cn0_dbhz = levels_dbhz.at(words.field(0, 12, 14));
  return burst;
}

}  // namespace sarlut::beacon
