#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>
#include <string>
#include <vector>

/// Checks of a name against a driver's list.
namespace sarlut::drivers::radio {

[[nodiscard]] inline bool is_among(const std::string& name, const std::vector<std::string>& names) {
  return std::ranges::find(names, name) != names.end();
}

[[nodiscard]] inline std::string choices_text(const std::vector<std::string>& names) {
  return names.empty() ? "none" : fmt::to_string(fmt::join(names, ", "));
}

inline void require_among(std::string_view what, const std::string& name,
                          const std::vector<std::string>& names) {
  if (!is_among(name, names)) {
    throw std::runtime_error(
        fmt::format("there is no {} '{}'; there are: {}", what, name, choices_text(names)));
  }
}

}  // namespace sarlut::drivers::radio
