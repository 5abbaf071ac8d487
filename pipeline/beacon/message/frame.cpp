#include "pipeline/beacon/message/frame.hpp"

#include <algorithm>
#include <stdexcept>

#include "dsp/codes/bch.hpp"

namespace sarlut::beacon {
namespace {

bool has_user_code(const Bits& bits, std::uint64_t code) {
  return read_bits(bits, {26, 26}) == 1 && read_bits(bits, {37, 39}) == code;
}

}  // namespace

Frame::Frame(int beacon_generation)
    : generation(beacon_generation),
      bits(generation == 1 ? second_field_bits.last : second_generation_word.last) {}

Frame Frame::of_message(std::string_view message) {
  if (message.size() != 30 && message.size() != 51) {
    throw std::invalid_argument("a message has 30 or 51 hex digits, not " + std::to_string(message.size()));
  }
  const Bits given = bits_from_hex(message);
  Frame frame(message.size() == 30 ? 1 : 2);
  if (frame.generation == 1) {
    frame.place(first_field_bits.first, given);
  } else {
    frame.place(1, std::span(given).last(second_generation_data.width()));
    frame.set_parity();
  }
  return frame;
}

void Frame::place(int first, std::span<const std::uint8_t> source) {
  std::copy(source.begin(), source.end(), bits.begin() + first - 1);
}

void Frame::set_parity() {
  if (generation == 2) {
    dsp::BchCode::second_generation().encode(bits);
    return;
  }
  dsp::BchCode::first_field().encode(slice(bits, first_field_bits));
  if (is_long()) {
    dsp::BchCode::second_field().encode(slice(bits, second_field_bits));
  }
}

bool Frame::is_long() const { return generation == 1 && read_bits(bits, {25, 25}) == 1; }

bool Frame::is_orbitography() const { return generation == 1 && has_user_code(bits, 0b000); }

bool Frame::has_filler() const {
  // Orbitography and national user beacons often send a second field of zeros, whose parity is right. From
  // them it is real content, and not filler.
  const bool unstructured = is_orbitography() || has_user_code(bits, 0b100);
  if (!is_long() || (unstructured && read_bits(bits, second_field_bits) == 0)) {
    return false;
  }
  const std::uint64_t tail = read_bits(bits, short_message_padding);
  return tail == 0 || tail == short_message_padding.mask();
}

std::string Frame::message() const {
  if (generation == 2) {
    return hex_from_bits(slice(bits, second_generation_data));
  }
  std::string hex = hex_from_bits(sent(false)).substr(sync_bits.width() / 4);
  hex.resize(30, '0');
  return hex;
}

Bits Frame::sent(bool self_test) const {
  Bits burst = bits;
  if (generation == 1) {
    write_bits(burst, sync_bits, self_test ? self_test_sync : normal_sync);
    burst.resize(is_long() ? burst.size() : short_message_padding.first - 1);
  }
  return burst;
}

std::string Frame::sent_hex(bool self_test) const {
  Bits burst = sent(self_test);
  if (generation == 2) {
    burst.insert(burst.begin(), {static_cast<std::uint8_t>(self_test), 0});
  }
  return hex_from_bits(burst);
}

}  // namespace sarlut::beacon
