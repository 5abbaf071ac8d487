#include "pipeline/beacon/layout/value.hpp"

#include <fmt/core.h>

#include <cctype>

#include "calibration/base/text.hpp"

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
    return std::string(trim(*text));
  }
  if (const auto* position = std::get_if<EncodedPosition>(&value)) {
    return fmt::format("{:.6f}, {:.6f}", position->lat_deg, position->lon_deg);
  }
  return "none";
}

std::optional<double> to_number(const Value& value) { return parse_number(to_text(value)); }

bool same_word(const Value& a, const Value& b) {
  if (const auto number = to_number(a)) {
    return number == to_number(b);
  }
  return !to_number(b) && letters_and_digits(a) == letters_and_digits(b);
}

}  // namespace sarlut::beacon
