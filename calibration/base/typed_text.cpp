#include "calibration/base/typed_text.hpp"

#include <fmt/core.h>

#include <stdexcept>

#include "calibration/base/text.hpp"

namespace sarlut {

void refuse_value(std::string_view text, const std::string& cause) {
  throw std::invalid_argument(fmt::format("'{}' {}", excerpt(text), cause));
}

std::string as_typed(std::string_view text) { return to_upper(trim(clean_text(text))); }

bool drop_suffix(std::string& text, std::string_view suffix) {
  const bool found = text.ends_with(suffix);
  text.resize(text.size() - (found ? suffix.size() : 0));
  text = std::string(trim(text));
  return found;
}

double parse_typed_number(std::string_view text) {
  std::string plain(trim(text));
  if (const std::size_t comma = plain.find(','); comma != std::string::npos) {
    if (plain.size() - comma == 4 && !plain.starts_with("0,") && !plain.starts_with("-0,")) {
      throw std::invalid_argument("the comma could mark decimals or thousands: use a point, or leave it out");
    }
    plain[comma] = '.';
  }
  if (const auto value = parse_number(plain)) {
    return *value;
  }
  throw std::invalid_argument(fmt::format("\"{}\" is not a number", excerpt(text)));
}

}  // namespace sarlut
