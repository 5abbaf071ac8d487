#include "pipeline/beacon/value.hpp"

#include <fmt/core.h>

#include <cctype>
#include <charconv>
#include <cmath>

namespace sarlut::beacon {
namespace {

std::string letters_and_digits(const Value& value) {
  std::string word;
  for (const unsigned char c : to_text(value)) {
    if (std::isalnum(c) != 0) {
      word += static_cast<char>(std::tolower(c));
    }
  }
  return word;
}

}  // namespace

const Value& value_of(const Fields& fields, std::string_view name) {
  static const Value none;
  const auto found = fields.find(name);
  return found == fields.end() ? none : found->second;
}

std::string to_text(const Value& value) {
  if (const auto* flag = std::get_if<bool>(&value)) {
    return *flag ? "yes" : "no";
  }
  if (const auto* number = std::get_if<double>(&value)) {
    return fmt::format("{}", *number);
  }
  if (const auto* text = std::get_if<std::string>(&value)) {
    return *text;
  }
  if (const auto* position = std::get_if<EncodedPosition>(&value)) {
    return fmt::format("{:.6f}, {:.6f}", position->lat_deg, position->lon_deg);
  }
  return "none";
}

std::optional<double> to_number(const Value& value) {
  const std::string text = trimmed(to_text(value));
  const char* end = text.data() + text.size();
  double number = 0.0;
  const auto parsed = std::from_chars(text.data() + (text.starts_with('+') ? 1 : 0), end, number);
  if (parsed.ec != std::errc{} || parsed.ptr != end || !std::isfinite(number)) {
    return std::nullopt;
  }
  return number;
}

std::string trimmed(std::string_view text) {
  constexpr std::string_view spaces = " \t\r\n";
  const std::size_t first = text.find_first_not_of(spaces);
  return first == std::string_view::npos
             ? std::string()
             : std::string(text.substr(first, text.find_last_not_of(spaces) + 1 - first));
}

bool same_word(const Value& a, const Value& b) { return letters_and_digits(a) == letters_and_digits(b); }

}  // namespace sarlut::beacon
