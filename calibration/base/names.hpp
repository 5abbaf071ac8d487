#pragma once

#include <array>
#include <stdexcept>
#include <string>

#include "calibration/base/text.hpp"

/// The words by which enumerations are written and read. Beside each such enumeration stands a function
/// `names_of(Enum)` that returns its words in order.
namespace sarlut {

template <typename Enum>
[[nodiscard]] std::string name_of(Enum value) {
  return names_of(value).at(static_cast<std::size_t>(value));
}

/// Takes a word in any case. Throws std::invalid_argument with the choices.
template <typename Enum>
[[nodiscard]] Enum parse_name(std::string_view text) {
  const auto names = names_of(Enum{});
  std::string choices;
  for (std::size_t place = 0; place < names.size(); ++place) {
    if (to_upper(names[place]) == to_upper(trim(text))) {
      return static_cast<Enum>(place);
    }
    choices += (place == 0 ? "" : place + 1 < names.size() ? ", " : " or ") + std::string(names[place]);
  }
  throw std::invalid_argument("'" + excerpt(text) + "' is not " + choices);
}

}  // namespace sarlut
