#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <variant>

#include "pipeline/beacon/message/identity.hpp"

namespace sarlut::beacon {

/// What one field of a message holds. The first alternative is "none" or "unknown".
using Value = std::variant<std::monostate, bool, double, std::string, EncodedPosition>;

/// Values by the names that docs/messages.md lists.
using Fields = std::map<std::string, Value, std::less<>>;

[[nodiscard]] inline bool is_none(const Value& value) { return value.index() == 0; }

/// The value of `name`, which is none where it is absent.
[[nodiscard]] const Value& value_of(const Fields& fields, std::string_view name);

/// Text comes without the spaces around it.
[[nodiscard]] std::string to_text(const Value& value);

/// A finite number, also from its decimal text.
[[nodiscard]] std::optional<double> to_number(const Value& value);

/// Equal but for case and punctuation, so that `elt-dt` is `ELT(DT)`.
[[nodiscard]] bool same_word(const Value& a, const Value& b);

}  // namespace sarlut::beacon
