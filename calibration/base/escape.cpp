#include "calibration/base/escape.hpp"

#include <fmt/core.h>

#include <array>
#include <charconv>

#include "calibration/base/text.hpp"

namespace sarlut {

std::string plain_text(std::string_view text) {
  std::string plain;
  while (!text.empty()) {
    const std::string_view before = text;
    const char32_t code = take_utf8(text);
    const std::string_view bytes = before.substr(0, before.size() - text.size());
    // XML allows neither U+FFFE nor U+FFFF.
    const bool printable =
        bytes.size() == 1 ? code >= ' ' && code < 0x7F : code >= 0xA0 && (code | 1U) != 0xFFFF;
    printable ? plain.append(bytes) : plain.append(bytes.size(), '?');
  }
  return plain;
}

std::string escape_markup(std::string_view text) {
  std::string escaped;
  for (const char c : plain_text(text)) {
    if (std::string_view("&<>\"'").find(c) == std::string_view::npos) {
      escaped += c;
    } else {
      escaped += fmt::format("&#{};", int{c});
    }
  }
  return escaped;
}

std::string csv_text(std::string_view text) {
  std::string cell = plain_text(text);
  if (!cell.empty() && cell.find_first_of("=+-@") == cell.find_first_not_of(' ')) {
    cell.insert(0, "'");
  }
  if (cell.find_first_of(",;\"") == std::string::npos) {
    return cell;
  }
  std::string quoted = "\"";
  for (const char c : cell) {
    quoted.append(c == '"' ? 2 : 1, c);
  }
  return quoted + '"';
}

void append_fixed(std::string& text, double value, int decimals) {
  std::array<char, 400> digits;  // Room for the largest double.
  text.append(digits.data(),
              std::to_chars(digits.begin(), digits.end(), value, std::chars_format::fixed, decimals).ptr);
}

std::string counted(std::int64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace sarlut
