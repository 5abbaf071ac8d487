#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>

#include "pipeline/sit/message.hpp"

namespace sarlut::sit {

/// A message has at most 25,000 characters. This leaves room for an envelope, blank lines and UTF-16.
inline constexpr std::size_t largest_text_bytes = 200'000;

/// `what()` is `line N: cause`.
class ReadError : public std::runtime_error {
 public:
  ReadError(std::size_t line, const std::string& cause)
      : std::runtime_error("line " + std::to_string(line) + ": " + cause), line_(line) {}

  [[nodiscard]] std::size_t line() const { return line_; }

 private:
  std::size_t line_;
};

/// Reads one message. It accepts any line ending, a byte-order mark, UTF-16, lower case, blank lines, extra
/// spaces, missing leading zeros, and a network's envelope around the message. Two-digit years mean 1970 to
/// 2069.
[[nodiscard]] Message read_message(std::string_view text);

}  // namespace sarlut::sit
