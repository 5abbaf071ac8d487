#include "pipeline/mcc/registry/search_text.hpp"

#include <fmt/core.h>

#include "calibration/base/text.hpp"
#include "pipeline/beacon/message/decoded.hpp"
#include "pipeline/sit/text.hpp"

namespace sarlut::mcc {
namespace {

/// Greek and Cyrillic small letters lie a fixed distance above their capitals.
char32_t capital_of(char32_t code) {
  const bool is_small = (code >= U'α' && code <= U'ω') || (code >= U'а' && code <= U'я');
  return is_small ? code - (U'а' - U'А') : code;
}

bool is_of_another_script(char32_t code) { return (code >= 0x370 && code < 0x1E00) || code >= 0x3040; }

}  // namespace

std::string squeezed(std::string_view text) {
  std::string letters;
  while (!text.empty()) {
    const std::string_view before = text;
    const char32_t code = take_utf8(text);
    if (is_of_another_script(code)) {
      letters += fmt::format("<{:x}>", static_cast<std::uint32_t>(capital_of(code)));
    } else if (code >= 0x80) {
      std::string plain = sit::teleprinter_line(before.substr(0, before.size() - text.size()));
      std::erase_if(plain, [](unsigned char letter) { return std::isalnum(letter) == 0; });
      letters += plain;
    } else if (const auto letter = static_cast<int>(code); std::isalnum(letter) != 0) {
      letters += static_cast<char>(std::toupper(letter));
    }
  }
  return letters;
}

std::string search_text(const Registration& entry) {
  std::string text = entry.hex_id;
  for (const auto& [name, value] : entry.fields) {
    text += ' ' + squeezed(value);
  }
  const beacon::Decoded decoded = beacon::read_identity(entry.hex_id);
  for (const char* name : {"aircraft_registration", "aircraft_address", "mmsi", "call_sign"}) {
    if (const beacon::Value& value = beacon::value_of(decoded.reading.fields, name);
        !beacon::is_none(value)) {
      text += ' ' + squeezed(beacon::to_text(value));
    }
  }
  return text;
}

std::vector<std::string> search_words(std::string_view typed) {
  std::vector<std::string> words;
  for (const std::string_view word : split(typed, ' ')) {
    if (std::string letters = squeezed(word); !letters.empty()) {
      words.push_back(std::move(letters));
    }
  }
  return words;
}

}  // namespace sarlut::mcc
