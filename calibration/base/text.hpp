#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sarlut {

/// Text as people save it, as valid UTF-8 with `\n` line ends. Reads UTF-16 of either byte order, with or
/// without a mark, and takes bytes that are not UTF-8 as Windows-1252. Drops byte-order marks, zero-width
/// spaces, NUL padding and the DOS end-of-file byte; makes no-break spaces plain, and the minus sign a
/// hyphen.
[[nodiscard]] std::string clean_text(std::string_view bytes);

/// The same cleaning, for text of any length that is read a part at a time.
class TextStream {
 public:
  /// Gives the next bytes, and none at the end.
  using Source = std::function<std::string()>;

  explicit TextStream(Source source) : source_(std::move(source)) {}
  /// `bytes` must outlive it.
  static TextStream of(std::string_view bytes);

  /// The unread text: at least `count` bytes of it, unless it ends sooner. Valid until the next call.
  [[nodiscard]] std::string_view ahead(std::size_t count);
  void skip(std::size_t count) { start_ += count; }

 private:
  void read_more();

  Source source_;
  std::string bytes_;  ///< Not cleaned yet: the start of a character.
  std::string text_;
  std::size_t start_ = 0;
  std::size_t carriage_returns_ = 0;
  std::optional<std::size_t> utf16_high_byte_;
  bool encoding_known_ = false;
  bool ended_ = false;
};

/// Takes one character from the front: a UTF-8 sequence if it is a sound one, or else one byte as Latin-1.
char32_t take_utf8(std::string_view& bytes);

/// The trimmed parts between separators, empty ones included. They point into `text`.
[[nodiscard]] std::vector<std::string_view> split(std::string_view text, char separator);

/// For text in fixed columns. They point into `text`.
[[nodiscard]] std::vector<std::string_view> untrimmed_lines(std::string_view text);

/// The trimmed lines of a table that are neither empty nor `#` comments. They point into `text`.
[[nodiscard]] std::vector<std::string_view> data_lines(std::string_view text);

[[nodiscard]] std::string_view trim(std::string_view text);

/// Changes ASCII letters only.
[[nodiscard]] std::string to_upper(std::string_view text);

/// The start of a user's text, without control characters, for quoting in a one-line message.
[[nodiscard]] std::string excerpt(std::string_view text);

/// The whole text as one finite number, whatever the locale. Surrounding spaces and a `+` are allowed.
[[nodiscard]] std::optional<double> parse_number(std::string_view text);
[[nodiscard]] std::optional<std::int64_t> parse_integer(std::string_view text);

}  // namespace sarlut
