#include "calibration/base/escape.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>

namespace sarlut {
namespace {

/// The bytes of the first character, or 0 unless it is well-formed, no control and allowed in XML.
std::size_t printable_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  if (length == 0) {
    return lead >= ' ' && lead != 0x7F ? 1 : 0;
  }
  if (length == 1 || length > std::min<std::size_t>(4, text.size())) {
    return 0;
  }
  char32_t code = lead & (0x7FU >> length);
  for (const char next : text.substr(1, length - 1)) {
    if ((next & 0xC0) != 0x80) {
      return 0;
    }
    code = code << 6U | (next & 0x3FU);
  }
  constexpr std::array<char32_t, 3> lowest{0xA0, 0x800, 0x10000};
  const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
  return code >= lowest.at(length - 2) && code <= 0x10FFFF && !surrogate && code != 0xFFFE && code != 0xFFFF
             ? length
             : 0;
}

}  // namespace

std::string plain_text(std::string_view text) {
  std::string plain;
  while (!text.empty()) {
    const std::size_t length = printable_length(text);
    plain += length > 0 ? text.substr(0, length) : "?";
    text.remove_prefix(std::max<std::size_t>(length, 1));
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
