#pragma once

#include <cstdint>
#include <string>
#include <string_view>

/// Keeps text from a user's files harmless in each kind of output.
namespace sarlut {

/// Valid UTF-8 on one line: control characters and stray bytes become `?`.
[[nodiscard]] std::string plain_text(std::string_view text);

/// For XML or HTML, between tags or in a quoted attribute.
[[nodiscard]] std::string escape_markup(std::string_view text);

/// One cell of RFC 4180. An apostrophe goes before whatever a spreadsheet would run as a formula.
[[nodiscard]] std::string csv_text(std::string_view text);

/// As `{:.Nf}` gives it, but several times as fast, for the thousands of coordinates in a map.
void append_fixed(std::string& text, double value, int decimals);

/// `1 burst`, `2 bursts`.
[[nodiscard]] std::string counted(std::int64_t count, std::string_view noun);

}  // namespace sarlut
