#pragma once

#include "pipeline/mcc/rules/merge.hpp"

/// An alert's state as the JSON that is stored.
namespace sarlut::mcc {

/// Keys may be added in later versions; a missing one takes its default.
[[nodiscard]] std::string encode_state(const AlertState& state);
[[nodiscard]] AlertState decode_state(const std::string& text);

}  // namespace sarlut::mcc
