#pragma once

#include <string>
#include <string_view>

#include "pipeline/beacon/message/decoded.hpp"

namespace sarlut::cli {

/// A field's name in plain words.
[[nodiscard]] std::string field_label(std::string_view name);

/// What a message or an identity says, for people: a summary, then each field with its bits.
[[nodiscard]] std::string explanation(const beacon::Decoded& decoded);

/// One line of `sarlut decode --json`.
[[nodiscard]] std::string json_line(const beacon::Decoded& decoded);

}  // namespace sarlut::cli
