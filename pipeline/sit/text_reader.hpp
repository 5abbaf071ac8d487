#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "pipeline/sit/fields.hpp"
#include "pipeline/sit/reader.hpp"
#include "pipeline/sit/text.hpp"

/// The reading of single fields, for layouts.hpp. The first fault throws a ReadError.
namespace sarlut::sit::reading {

inline constexpr std::string_view decimal_digits = "0123456789";

/// As upper-case ASCII with LF and spaces. Dropping NULs and byte-order marks also turns UTF-16 into ASCII.
inline std::string plain_ascii(std::string_view text) {
  for (const std::string_view mark : {"\xEF\xBB\xBF", "\xFF\xFE", "\xFE\xFF"}) {
    text.remove_prefix(text.starts_with(mark) ? mark.size() : 0);
  }
  const char line_end = text.find('\n') == std::string_view::npos ? '\r' : '\n';
  std::string plain;
  for (const char c : text) {
    const auto code = static_cast<unsigned char>(c);
    if (c == line_end) {
      plain += '\n';
    } else if (c >= 'a' && c <= 'z') {
      plain += static_cast<char>(c - 'a' + 'A');
    } else if (code > '~') {
      plain += '?';
    } else if (code != 0) {
      plain += code < ' ' ? ' ' : c;
    }
  }
  return plain;
}

inline std::string_view without_leading_spaces(std::string_view text) {
  return text.substr(std::min(text.find_first_not_of(' '), text.size()));
}

/// Whether `text` is unsigned and has no more digits than the format.
inline bool fits_picture(std::string_view text, const fields::Number& format) {
  const std::string_view whole = text.substr(0, text.find('.'));
  const std::string_view fraction = text.substr(std::min(whole.size() + 1, text.size()));
  const auto all_digits = [](std::string_view part, int most) {
    return std::ssize(part) <= most && part.find_first_not_of(decimal_digits) == std::string_view::npos;
  };
  return !whole.empty() && all_digits(whole, format.digits) && all_digits(fraction, format.decimals);
}

class TextReader {
 public:
  explicit TextReader(std::string_view text) : unread_(text) { skip_envelope(); }

  void field(auto& value, const auto& format) {
    if (!skip('/')) {
      fail(fmt::format("expected '/' and the {}, found {}", format.name, found()));
    }
    read(value, format);
  }
  void part(auto& value, const auto& format) { read(value, format); }
  void joined(auto& value, const auto& format) { read(value, format); }

  void end_line() {
    require_line_end();
    while (line_.empty() && !unread_.empty()) {
      next_line();
    }
  }

  void keyword_line(std::string_view keyword) {
    const std::string before = found();
    if (!skip('/') || token() != keyword) {
      fail(fmt::format("expected /{}, found {}", keyword, before));
    }
    end_line();
  }

  [[nodiscard]] static bool has_entry(int index, int count) { return index < count; }
  void unknown_fields() { line_ = {}; }

  void narrative(std::string& text, bool /*as_field*/) {
    const auto trimmed = [this] { return line_.substr(0, line_.find_last_not_of(' ') + 1); };
    if (trimmed() != "/LASSIT") {
      skip('/');
    }
    while (trimmed() != "/LASSIT") {
      if (line_.empty() && unread_.empty()) {
        fail("the text ends without QQQQ and /LASSIT");
      }
      if (!line_.empty() && trimmed() != "QQQQ") {
        text.append(trimmed()).append("\n");
      }
      next_line();
    }
    std::size_t written = 0;
    for (const std::string& line : narrative_lines(text)) {
      written += line.size() + 3;  // With the longest line ending.
    }
    if (written >= longest_narrative) {
      fail(fmt::format("the text has more than {} characters", longest_narrative));
    }
  }

  void require_text_end() {
    skip_envelope();
    if (!line_.empty()) {
      fail("more fields follow /ENDMSG; a file holds one message");
    }
  }

  [[noreturn]] void fail(const std::string& cause) const {
    throw ReadError(std::max<std::size_t>(line_number_, 1), cause);
  }

 protected:
  void next_line() {
    const std::size_t length = std::min(unread_.find('\n'), unread_.size());
    line_ = without_leading_spaces(unread_.substr(0, length));
    unread_.remove_prefix(std::min(length + 1, unread_.size()));
    ++line_number_;
  }

  void skip_envelope() {
    while (!line_.starts_with('/') && !unread_.empty()) {
      next_line();
    }
    if (!line_.starts_with('/')) {
      line_ = {};
    }
  }

  void require_line_end() const {
    if (!line_.empty()) {
      fail(fmt::format("expected the end of the line, found {}", found()));
    }
  }

  [[nodiscard]] std::string found() const {
    if (line_.empty()) {
      return unread_.empty() ? "the end of the text" : "the end of the line";
    }
    return fmt::format("'{:.20}'", line_.substr(0, line_.find_last_not_of(' ') + 1));
  }

  bool skip(char wanted) {
    const bool present = line_.starts_with(wanted);
    line_ = without_leading_spaces(line_.substr(present ? 1 : 0));
    return present;
  }

  std::string_view token() {
    const std::string_view text = line_.substr(0, line_.find_first_of(" /"));
    line_ = without_leading_spaces(line_.substr(text.size()));
    return text;
  }

  double number(const fields::Number& format) {
    const std::string before = found();
    const bool negative = format.has_sign() && !skip('+') && skip('-');
    const std::string_view text = token();
    if (!fits_picture(text, format)) {
      fail(fmt::format("expected the {} as {}{}{}, found {}", format.name, std::string(format.digits, 'n'),
                       format.decimals > 0 ? "." : "", std::string(format.decimals, 'n'), before));
    }
    double value = 0.0;
    std::from_chars(text.data(), text.data() + text.size(), value);
    value = negative ? -value : value;
    if (value != format.absent && (value < format.lowest || value > format.highest)) {
      fail(fmt::format("the {} is {}, not from {} to {}", format.name, value, format.lowest, format.highest));
    }
    return value;
  }

  template <class Value>
  void read(Value& value, const fields::Number& format) {
    value = static_cast<Value>(number(format));
  }

  template <class Value>
  void read(std::optional<Value>& value, const fields::Number& format) {
    const double stated = number(format);
    value = stated == format.absent ? std::nullopt : std::optional(static_cast<Value>(stated));
  }

  void read(std::optional<UtcTime>& time, const fields::Time& format) {
    const auto piece = [&](int digits, int decimals, double highest) {
      return number({format.name, digits, decimals, 0, highest});
    };
    const auto short_year = static_cast<int>(piece(2, 0, 99));
    const auto day = static_cast<int>(piece(3, 0, 999));
    const auto clock = static_cast<int>(piece(4, 0, 9999));
    const double seconds = format.with_seconds ? piece(2, 2, 99.99) : 0.0;
    if (short_year == 0 && day == 0 && clock == 0) {
      time.reset();
      return;
    }
    const std::chrono::year year{short_year + (short_year < 70 ? 2000 : 1900)};
    if (day < 1 || day > (year.is_leap() ? 366 : 365)) {
      fail(fmt::format("the {} is on day {}, which {} does not have", format.name, day, int{year}));
    }
    if (clock / 100 > 23 || clock % 100 > 59 || seconds >= 61.0) {
      fail(fmt::format("the {} is no time of day", format.name));
    }
    time = std::chrono::sys_days{year / 1 / 1} + std::chrono::days(day - 1) +
           std::chrono::minutes(clock / 100 * 60 + clock % 100) +
           std::chrono::milliseconds(std::lround(seconds * 1000));
  }

  void read(UtcTime& time, const fields::Time& format) {
    std::optional<UtcTime> stated;
    read(stated, format);
    if (!stated) {
      fail(fmt::format("the {} is all zeros", format.name));
    }
    time = *stated;
  }

  void read(std::string& hex, const fields::Hex& format) {
    hex = token();
    if (const std::size_t wrong = hex.find_first_not_of("0123456789ABCDEF"); wrong != std::string::npos) {
      fail(fmt::format("digit {} of the {} is '{}', which is not hex", wrong + 1, format.name, hex[wrong]));
    }
    if (hex.size() != format.digits) {
      fail(fmt::format("the {} has {} digits, not {}", format.name, hex.size(), format.digits));
    }
    hex = padded_on_the_right(hex);
  }

  void read(bool& set, const fields::Flag& format) {
    set = skip('+');
    if (!set && !skip('-')) {
      fail(fmt::format("expected the {} as + or -, found {}", format.name, found()));
    }
  }

  std::string_view unread_;
  std::string_view line_;  // What is left of the current line, without leading spaces.
  std::size_t line_number_ = 0;
};

}  // namespace sarlut::sit::reading
