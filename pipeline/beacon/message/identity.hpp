#pragma once

#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// What a message says. `message` is as in Burst: 30 or 51 hex digits, already corrected. No such string makes
// these functions throw; anything else gives std::invalid_argument. Any thread may call them.
namespace sarlut::beacon {

enum class Purpose {
  distress,
  test,    ///< Test-coded. A self-test shows in the burst, not in the message.
  system,  ///< An orbitography or reference beacon.
};

[[nodiscard]] std::string_view to_string(Purpose purpose);

struct EncodedPosition {
  double lat_deg = 0.0;
  double lon_deg = 0.0;
  double resolution_deg = 0.0;  ///< The step of the grid that the position was rounded to.
  bool coarse = false;          ///< The offsets that refine it are absent or lost.

  bool operator==(const EncodedPosition&) const = default;
};

enum class ProblemKind {
  country,     ///< The country code is not allocated.
  protocol,    ///< A spare protocol or type code.
  fixed_bits,  ///< Bits that the standard fixes have another value.
  characters,  ///< Not modified Baudot, or not a decimal digit.
  range,       ///< A number beyond its range, or a spare code in a field that does not select a layout.
  position,    ///< Beyond 90 or 180 degrees, or minutes beyond their range.
  parity,      ///< Beyond what the BCH code corrects. `identify` never reports it.
};

/// A departure from the standard. Real beacons have them, so none is by itself a reason to drop an alert.
struct Problem {
  ProblemKind kind = ProblemKind::protocol;
  int first_bit = 0;  ///< From 107 on, a first-generation problem is outside the first protected field.
  std::string text;
};

struct Identity {
  int generation = 1;
  std::string hex_id;  ///< 15 digits, or 23 for the second generation.
  int country_code = 0;
  std::string protocol;     ///< As in docs/messages.md: `serial_user`, `standard_location`, ...
  std::string beacon_type;  ///< `ELT`, `ELT(DT)`, `EPIRB`, `PLB`, `SSAS`, `test`, `system` or `unknown`.
  Purpose purpose = Purpose::distress;
  bool distress_tracking = false;  ///< An ELT(DT).
  bool ship_security = false;
  bool cancellation = false;
  std::optional<EncodedPosition> position;  ///< Empty also where it is out of range.
  std::vector<Problem> problems;
};

/// A second protected field that is not a codeword, such as the filler for a lost one, is left unread.
[[nodiscard]] Identity identify(std::string_view message);

/// The decoded fields, as `sarlut decode --json` prints them.
[[nodiscard]] nlohmann::ordered_json describe(std::string_view message);

/// The ITU's name, in UTF-8. Empty for a code that is not allocated.
[[nodiscard]] std::optional<std::string_view> country_name(int country_code);

}  // namespace sarlut::beacon
