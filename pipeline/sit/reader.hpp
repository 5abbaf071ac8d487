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

/// Some stations pad a short beacon message with eight zeros on the left, where the field wants them on the
/// right.
[[nodiscard]] std::string padded_on_the_right(std::string digits);

/// What can be had from a text, whether or not it is a sound message.
struct Salvage {
  Header header;
  bool has_number = false;         ///< The header's sender, destination and number can be believed.
  bool may_hold_beacons = true;    ///< False for a narrative, an interferer, or a text past the limit.
  std::vector<Message> parts;      ///< A sound message whole; of a faulty alert, each solution by itself.
  std::vector<std::string> flaws;  ///< The first few, each as `line N: cause`.
  std::string loss;                ///< The first that may have cost an identity or a position.
};

/// Reads on after a fault in an alert. A faulty field counts as not given, and a faulty time as that of
/// sending, or else as `now`. A solution that loses its position becomes an unlocated one, and a beacon
/// message that is lost becomes zeros.
[[nodiscard]] Salvage salvage_message(std::string_view text, UtcTime now);

/// Whether this side of a solution was lost. The layout needs two, so the other stands in its place, marked
/// as rejected.
[[nodiscard]] bool is_stand_in(const DopplerPosition& side, const DopplerSolution& solution);

}  // namespace sarlut::sit
