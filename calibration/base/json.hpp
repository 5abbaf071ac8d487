#pragma once

#include <nlohmann/json.hpp>
#include <optional>
#include <string>

namespace sarlut {

using Json = nlohmann::ordered_json;

template <typename Value, typename Convert = std::identity>
[[nodiscard]] Json json_or_null(const std::optional<Value>& value, Convert convert = {}) {
  return value ? Json(convert(*value)) : Json();
}

template <typename Range, typename Convert>
[[nodiscard]] Json json_list(const Range& range, Convert convert) {
  Json list = Json::array();
  for (const auto& element : range) {
    list.push_back(convert(element));
  }
  return list;
}

/// Rounds each number to twelve significant digits, which hides the noise of arithmetic in the last ones.
[[nodiscard]] Json with_twelve_digits(Json json);

/// As `dump`, but with each number in its shortest form: `dump` writes 5 as 5.0, and now and then gives 17
/// digits where 8 would do. NaN and infinity become null, and bytes that are not UTF-8 become U+FFFD.
[[nodiscard]] std::string compact_json(const Json& json);

}  // namespace sarlut
