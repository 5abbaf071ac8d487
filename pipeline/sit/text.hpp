#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "calibration/base/utc.hpp"
#include "pipeline/sit/writer.hpp"

namespace sarlut::sit {

inline constexpr std::size_t longest_line = 69;
inline constexpr std::size_t longest_narrative = 24'000;

/// UTF-8 as one line of the characters that a teleprinter has. Accents go, and what has no likeness is `?`.
[[nodiscard]] std::string teleprinter_line(std::string_view text);

/// The lines in which a narrative is sent: teleprinter characters, wrapped, none empty, and with nothing that
/// would start a field, end the message, or start or end an AFTN one.
[[nodiscard]] std::vector<std::string> narrative_lines(std::string_view text);

/// The messages of a text that may hold several, each with its envelope. Never empty.
[[nodiscard]] std::vector<std::string_view> split_messages(std::string_view text);

struct AftnEnvelope {
  std::string originator;  ///< Eight letters.
  std::string addressee;
  bool distress = false;  ///< Priority SS, and otherwise FF.
  int number = 1;
  UtcTime filed;
};

/// In the teleprinter form of ICAO Annex 10, volume II. `message` should use `LineEnding::cr_cr_lf`.
[[nodiscard]] std::string in_aftn_envelope(std::string_view message, const AftnEnvelope& envelope);

}  // namespace sarlut::sit
