#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace sarlut::beacon {

inline constexpr std::size_t max_typed_hex_bytes = 1024;

/// The hex digits of UTF-8 `text`, in upper case. Spaces, dashes, colons, commas, dots, underscores, quotes,
/// `0x` and a byte-order mark are dropped. Anything else throws std::invalid_argument, which points at it.
[[nodiscard]] std::string typed_hex_digits(std::string_view text);

/// Whether `pieces` are the groups of one message that was typed with spaces and without quotes.
[[nodiscard]] bool are_groups_of_one(const std::vector<std::string>& pieces);

}  // namespace sarlut::beacon
