#pragma once

#include <string>
#include <string_view>

/// The steps that all readers of typed values share.
namespace sarlut {

/// In upper case, and without the odd spaces and minus signs that come with pasted text.
[[nodiscard]] std::string as_typed(std::string_view text);
/// Takes a unit or a letter off the end of `text`, and says whether it was there.
bool drop_suffix(std::string& text, std::string_view suffix);
/// Throws std::invalid_argument, which quotes `text` before the cause.
[[noreturn]] void refuse_value(std::string_view text, const std::string& cause);
/// A decimal comma is taken for a point, unless it could separate thousands. Throws std::invalid_argument.
[[nodiscard]] double parse_typed_number(std::string_view text);

}  // namespace sarlut
