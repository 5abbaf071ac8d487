#include "pipeline/process/measurements/messages.hpp"

#include <fmt/format.h>

#include <stdexcept>

#include "calibration/base/text.hpp"
#include "pipeline/beacon/message/decoded.hpp"
#include "pipeline/beacon/message/encode.hpp"
#include "pipeline/beacon/message/typed_hex.hpp"

namespace sarlut::process {
namespace {

std::string message_of_identity(const beacon::Decoded& identity) {
  constexpr int format_flag_bit = 25;
  constexpr int protocol_flag_bit = 26;
  if (identity.frame.generation == 2) {
    // The identity does not tell the type of beacon, so a spare code stands for it.
    constexpr beacon::BitRange type_bits{138, 140};
    nlohmann::ordered_json fields = beacon::to_json(identity);
    fields["beacon_type"] = "PLB";
    beacon::Frame frame = beacon::Frame::of_message(beacon::encode_message(fields));
    write_bits(frame.bits, type_bits, 0b100);
    return frame.message();
  }
  // A location protocol is always long. Its identity has "no position" in place of the coarse one.
  beacon::Frame frame = identity.frame;
  frame.bits[format_flag_bit - 1] = frame.bits[protocol_flag_bit - 1] == 0 ? 1 : 0;
  frame.set_parity();
  if (frame.is_long()) {
    write_bits(frame.bits, beacon::short_message_padding, beacon::short_message_padding.mask());
  }
  return frame.message();
}

beacon::Decoded decode_measured(std::string digits) {
  constexpr std::size_t long_digits = 30;
  constexpr std::size_t padding_digits = 8;
  if (digits.size() == long_digits && digits.find_first_not_of('0') >= padding_digits) {
    digits.erase(0, padding_digits);  // Some stations pad a short message on the left.
  }
  // Where the station has corrected the message already, a second field with no code must not be "corrected".
  if (digits.size() == long_digits) {
    if (beacon::Decoded as_given = beacon::read_message(digits); as_given.valid()) {
      return as_given;
    }
  }
  return beacon::decode_typed(digits);
}

}  // namespace

GivenMessage read_given_message(std::string_view text) {
  const beacon::Decoded decoded = decode_measured(beacon::typed_hex_digits(text));
  GivenMessage given{
      .message = decoded.identity_only ? message_of_identity(decoded) : decoded.frame.message(),
      .hex_id = decoded.valid() ? decoded.identity.hex_id : "",
      .generation = decoded.frame.generation,
      .complete = decoded.complete(),
      .self_test = decoded.self_test.value_or(false),
      .corrected_bits = static_cast<int>(decoded.first_check.corrected_bits.size() +
                                         decoded.second_check.corrected_bits.size())};
  if (decoded.identity_only && beacon::identify(given.message).hex_id != decoded.identity.hex_id) {
    throw std::invalid_argument(fmt::format(
        "no message has the identity '{}'; a second-generation beacon needs all 23 digits", excerpt(text)));
  }
  return given;
}

}  // namespace sarlut::process
