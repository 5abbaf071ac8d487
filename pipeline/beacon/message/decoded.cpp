#include "pipeline/beacon/message/decoded.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "dsp/codes/bch.hpp"
#include "pipeline/beacon/message/typed_hex.hpp"

namespace sarlut::beacon {
namespace {

enum class Correction { off, on };

FieldCheck check_field(Frame& frame, const dsp::BchCode& code, BitRange range, Correction correction) {
  const auto word = slice(frame.bits, range);
  const BitRange parity_bits{range.first + static_cast<int>(code.data_bits()), range.last};
  if (code.parity(word.first(code.data_bits())) == read_bits(frame.bits, parity_bits)) {
    return {Parity::sound};
  }
  const auto indices = correction == Correction::on ? code.correct(word) : std::nullopt;
  if (!indices) {
    return {Parity::failed};
  }
  // Correcting as many errors as it can, BCH-1 accepts 4 % of random words and BCH-2 18 %, so that is not
  // trusted.
  // The second generation's code accepts only 0.1 %.
  const bool doubtful = frame.generation == 1 && indices->size() == code.correctable_errors();
  FieldCheck check{doubtful ? Parity::unconfirmed : Parity::corrected};
  for (const std::size_t index : *indices) {
    check.corrected_bits.push_back(range.first + static_cast<int>(index));
  }
  return check;
}

FieldCheck check_second_field(Frame& frame, int last_bit_given, Correction correction) {
  if (!frame.is_long()) {
    return {};
  }
  if (last_bit_given < second_field_bits.last) {
    write_bits(frame.bits, short_message_padding, short_message_padding.mask());
    return {};
  }
  if (frame.has_filler()) {
    return {Parity::lost};
  }
  // Orbitography beacons may send other data in place of BCH-2, which correcting would only damage.
  return check_field(frame, dsp::BchCode::second_field(), second_field_bits,
                     frame.is_orbitography() ? Correction::off : correction);
}

Decoded check_and_interpret(Frame frame, int last_bit_given, Correction correction) {
  Decoded decoded{std::move(frame)};
  Bits known(decoded.frame.bits.size(), 1);
  if (decoded.frame.generation == 1) {
    decoded.first_check =
        check_field(decoded.frame, dsp::BchCode::first_field(), first_field_bits, correction);
    decoded.second_check = check_second_field(decoded.frame, last_bit_given, correction);
    if (decoded.frame.is_long() && !decoded.second_check.readable()) {
      write_bits(known, second_field_bits, 0);
    }
  } else if (last_bit_given == second_generation_word.last) {
    decoded.first_check =
        check_field(decoded.frame, dsp::BchCode::second_generation(), second_generation_word, correction);
  }
  interpret(decoded, known);
  return decoded;
}

bool starts_with_sync(const Bits& given) {
  const std::uint64_t start = read_bits(given, sync_bits);
  return start == normal_sync || start == self_test_sync;
}

Decoded decode_first_generation(const Bits& given, bool with_sync) {
  const int first_bit = with_sync ? 1 : first_field_bits.first;
  Frame frame(1);
  frame.place(first_bit, given);
  Decoded decoded =
      check_and_interpret(frame, first_bit + static_cast<int>(given.size()) - 1, Correction::on);
  if (with_sync && starts_with_sync(given)) {
    decoded.self_test = read_bits(given, sync_bits) == self_test_sync;
  } else if (with_sync) {
    auto& problems = decoded.identity.problems;
    problems.insert(problems.begin(), {ProblemKind::fixed_bits, 1,
                                       "bits 1-24: the sync should be FFFE2F, or FFFED0 in a self-test"});
  }
  return decoded;
}

/// 202 bits need two zeros to fill 51 digits. We put them first, but C/S T.018 Appendix B also prints them
/// last, which would shift every field. The place of the fixed bits 141-154 shows which was typed.
void refuse_right_padding(const Bits& given) {
  const auto marked = [&](int shift) {
    const BitRange marker{141 + shift, 154 + shift};
    const bool cancellation =
        read_bits(given, marker) == 0 && read_bits(given, {155 + shift, 158 + shift}) == 15;
    return cancellation || read_bits(given, marker) == marker.mask();
  };
  const bool fits_left = read_bits(given, {1, 2}) == 0;
  if (read_bits(given, {203, 204}) == 0 && marked(0) && !(fits_left && marked(2))) {
    throw std::invalid_argument(
        "these 51 digits seem to be padded on the right; with the two zero bits first they are " +
        hex_from_bits(slice(given, second_generation_data)));
  }
  if (!fits_left) {
    throw std::invalid_argument("a message of 51 digits starts with two zero bits, so with 0, 1, 2 or 3");
  }
}

Decoded decode_second_generation(const Bits& given) {
  Frame frame(2);
  frame.place(1, std::span(given).subspan(2));
  const int last_bit_given = static_cast<int>(given.size()) - 2;
  if (last_bit_given == second_generation_data.last) {
    refuse_right_padding(given);
    return check_and_interpret(frame, last_bit_given, Correction::off);
  }
  Decoded decoded = check_and_interpret(frame, last_bit_given, Correction::on);
  decoded.self_test = given[0] == 1;
  return decoded;
}

Decoded decode_digits(const std::string& digits) {
  const Bits given = bits_from_hex(digits);
  switch (digits.size()) {
    case 15:
    case 23:
      return read_identity(digits);
    case 22:
      return decode_first_generation(given, false);
    case 30:
      // No message starts like a sync, since that would be country 1023. This is a frame cut at bit 120.
      return decode_first_generation(given, starts_with_sync(given));
    case 28:
    case 36:
      return decode_first_generation(given, true);
    case 51:
    case 63:
      return decode_second_generation(given);
    default:
      throw std::invalid_argument(fmt::format(
          "{} hex digits; an identity has 15 or 23, and a message 22, 28, 30, 36, 51 or 63", digits.size()));
  }
}

void report_parity(Decoded& decoded, const FieldCheck& check, BitRange bits) {
  if (check.parity == Parity::failed || check.parity == Parity::unconfirmed) {
    decoded.identity.problems.push_back(
        {ProblemKind::parity, bits.first,
         fmt::format("bits {}: {}", to_string(bits),
                     check.parity == Parity::failed
                         ? "more errors than the BCH code corrects"
                         : "corrected at the limit of the BCH code; confirm with another burst")});
  }
}

}  // namespace

bool Decoded::valid() const {
  // A field of zeros passes every BCH check, and is what a receiver makes of silence.
  const auto data = slice(frame.bits, frame.generation == 1 ? first_field_bits : second_generation_data);
  return (first_check.trusted() || first_check.parity == Parity::absent) &&
         std::find(data.begin(), data.end(), 1) != data.end();
}

bool Decoded::complete() const {
  const bool needs_second_code =
      frame.is_long() && !(frame.is_orbitography() && second_check.parity == Parity::failed);
  return valid() && !identity_only && (!needs_second_code || second_check.trusted());
}

Decoded read_message(std::string_view message) {
  const Frame frame = Frame::of_message(message);
  return check_and_interpret(
      frame, frame.generation == 1 ? second_field_bits.last : second_generation_data.last, Correction::off);
}

Decoded decode_typed(std::string_view text) {
  const std::vector<std::string> items = typed_items(text);
  if (items.size() > 1) {
    throw std::invalid_argument(
        fmt::format("these are {} identities or messages; give one at a time", items.size()));
  }
  Decoded decoded = decode_digits(typed_hex_digits(items.front()));
  report_parity(decoded, decoded.first_check,
                decoded.frame.generation == 1 ? first_field_bits : second_generation_word);
  if (!decoded.frame.is_orbitography()) {
    report_parity(decoded, decoded.second_check, second_field_bits);
  }
  if (!decoded.valid()) {
    decoded.identity.position.reset();
    decoded.identity.cancellation = false;
  }
  return decoded;
}

}  // namespace sarlut::beacon
