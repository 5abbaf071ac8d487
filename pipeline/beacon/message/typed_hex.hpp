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

/// The messages and identities in pasted text, without a label such as `HEX ID:`. It is cut only where each
/// part is whole: two identities have as many digits as one message, and must not be read as one.
[[nodiscard]] std::vector<std::string> typed_items(std::string_view text);

}  // namespace sarlut::beacon
