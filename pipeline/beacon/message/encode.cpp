#include "pipeline/beacon/message/encode.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "pipeline/beacon/layout/writing.hpp"
#include "pipeline/beacon/message/decoded.hpp"

namespace sarlut::beacon {
namespace {

/// Drops what `decode` works out from the other fields. Throws for a name that no message has.
void drop_derived_fields(Fields& fields) {
  for (const char* name :
       {"hex_id", "hex_id_15", "generation", "country", "purpose", "valid", "complete", "message",
        "self_test", "problems", "bch1", "bch2", "corrected_bits", "corrected_bit_numbers", "coarse_position",
        "position_offset", "rls_listening_minute", "orbitography_name"}) {
    fields.erase(name);
  }
  for (const auto& field : fields) {
    if (!layout::inputs().contains(field.first)) {
      throw std::invalid_argument(fmt::format("no message has a field \"{:.40}\"", field.first));
    }
  }
}

int generation_of_protocol(const Value& protocol) {
  const auto& names = layout::inputs().at("protocol").choices;
  if (std::none_of(names.begin(), names.end(),
                   [&](const std::string& name) { return same_word(name, protocol); })) {
    throw std::invalid_argument(fmt::format("protocol must be one of {}", fmt::join(names, ", ")));
  }
  return same_word(protocol, "second_generation") ? 2 : 1;
}

/// Whether `others` has each value of `some`. A flag that is false equals one that is absent.
bool says_no_more(const Fields& some, const Fields& others) {
  return std::all_of(some.begin(), some.end(), [&](const auto& field) {
    const Value& other = value_of(others, field.first);
    return field.second == other || (field.second == Value(false) && is_none(other));
  });
}

bool same_fields(const Fields& given, Fields decoded) {
  drop_derived_fields(decoded);
  return says_no_more(given, decoded) && says_no_more(decoded, given);
}

}  // namespace

Frame encode_frame(Fields fields) {
  if (value_of(fields, "valid") == Value(false)) {
    throw std::invalid_argument(
        "these fields are from a message that is not valid, and new parity would hide that");
  }
  const Value message = value_of(fields, "message");
  drop_derived_fields(fields);
  Frame frame(generation_of_protocol(value_of(fields, "protocol")));

  // A second-generation identity does not say what type of beacon it belongs to.
  if (frame.generation == 2 && same_word(value_of(fields, "beacon_type"), "unknown") &&
      !fields.contains("type_code")) {
    fields.erase("beacon_type");
  }

  layout::Reading earlier;
  if (!is_none(message)) {
    Decoded source = read_message(to_text(message));
    if (source.valid() && same_fields(fields, source.reading.fields)) {
      return source.frame;
    }
    if (source.frame.generation == frame.generation) {
      frame = source.frame;
      earlier = std::move(source.reading);
    }
  }
  layout::write_frame(frame.generation == 1 ? layout::first_generation() : layout::second_generation(),
                      fields, earlier, frame.bits);
  frame.set_parity();
  if (frame.has_filler()) {
    throw std::invalid_argument("these values make bits 113-144 all alike, which marks a lost second field");
  }
  return frame;
}

Bits frame_bits(std::string_view message, bool self_test) {
  Frame frame = Frame::of_message(message);
  frame.set_parity();
  return frame.sent(self_test);
}

}  // namespace sarlut::beacon
