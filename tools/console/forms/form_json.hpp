#pragma once

#include <concepts>
#include <functional>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "calibration/base/utc.hpp"

namespace sarlut::console {

/// A JSON value on its way out, held as text: what SQLite has already written can be placed in it as it is,
/// and nlohmann/json, which is slow to compile, stays in one source.
class Json {
 public:
  using Member = std::pair<std::string_view, Json>;

  Json() = default;
  Json(std::string_view text);
  Json(const std::string& text) : Json(std::string_view(text)) {}
  Json(const char* text) : Json(std::string_view(text)) {}
  Json(bool value) : text_(value ? "true" : "false") {}
  /// Twelve significant digits, and null for what is not finite.
  Json(double value);
  Json(UtcTime time);
  template <std::integral Number>
  Json(Number value) : text_(std::to_string(value)) {}
  template <typename Value>
  Json(const std::optional<Value>& value) : Json(value ? Json(*value) : Json()) {}

  /// `text` must be JSON already.
  [[nodiscard]] static Json raw(std::string text);
  [[nodiscard]] static Json object(std::initializer_list<Member> members = {});
  [[nodiscard]] static Json array(std::initializer_list<Json> elements = {});
  template <typename Range, typename Convert = std::identity>
  [[nodiscard]] static Json list(const Range& range, Convert convert = {}) {
    Json result = array();
    for (const auto& element : range) {
      result.push(convert(element));
    }
    return result;
  }

  /// Adds a member to an object.
  Json& add(std::string_view name, const Json& value);
  /// Adds an element to an array.
  Json& push(const Json& element);

  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  void append(std::string_view part);

  std::string text_ = "null";
};

/// The members of a flat object as text, one pair for each element of a list; null is left out. Anything
/// else throws std::invalid_argument.
[[nodiscard]] std::vector<std::pair<std::string, std::string>> flat_members(std::string_view json);

/// What `sarlut decode --json` prints. Throws std::invalid_argument.
[[nodiscard]] Json decoded_json(std::string_view typed_hex);

}  // namespace sarlut::console
