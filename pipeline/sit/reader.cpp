#include "pipeline/sit/reader.hpp"

#include "pipeline/sit/layouts.hpp"
#include "pipeline/sit/text_reader.hpp"

namespace sarlut::sit {

std::string padded_on_the_right(std::string digits) {
  // No country code or frame pattern begins with zeros.
  constexpr std::size_t padding = 8;
  if (digits.size() != fields::second_generation_message.digits && digits.find_first_not_of('0') == padding) {
    digits = digits.substr(padding) + std::string(padding, '0');
  }
  return digits;
}

Message read_message(std::string_view text) {
  if (text.size() > largest_text_bytes) {
    throw ReadError(1, fmt::format("{} bytes are more than a SIT message can have (the limit is {})",
                                   text.size(), largest_text_bytes));
  }
  const std::string plain = reading::plain_ascii(text);
  reading::TextReader reader(plain);
  Header header;
  layouts::header(reader, header);
  std::optional<Message> message = layouts::blank_message(header.sit);
  if (!message) {
    reader.fail(fmt::format("SIT {:03} is not a type that sarlut reads", header.sit));
  }
  header_of(*message) = header;
  layouts::rest(reader, *message);
  reader.require_text_end();
  return *message;
}

}  // namespace sarlut::sit
