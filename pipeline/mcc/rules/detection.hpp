#pragma once

#include "pipeline/beacon/message/decoded.hpp"
#include "pipeline/mcc/model/records.hpp"

namespace sarlut::mcc {

/// The rows of the table of alert SITs.
enum class Subject { incident, conflict, resolved, country, interferer };

/// One solution of an alert message, whatever its layout.
struct Detection {
  sit::Message single;  ///< The message, with this solution alone.
  Subject subject = Subject::incident;
  int source = 0;
  int satellite = 0;  ///< 0 for medium orbits.
  UtcTime time;
  UtcTime heard;  ///< The same, unless that is a TCA which lay ahead when the message was sent.
  std::optional<double> frequency_hz;
  int points = 0;
  bool self_test = false;
  bool poor_geometry = false;

  std::string message;
  std::string hex_id;
  bool valid = false;
  bool corrected = false;     ///< It came with errors, which its code has mended.
  beacon::Identity identity;  ///< This and `fields` are empty unless it is valid.
  beacon::Fields fields;

  std::vector<Fix> fixes;  ///< Independent of the beacon: A and B, or a DOA position.
  std::optional<Fix> encoded;
  std::optional<Fix> resolved_by_sender;

  /// The pass's other position could not be read.
  [[nodiscard]] bool lacks_a_side() const { return fixes.size() == 1 && !is_meo(); }
  [[nodiscard]] bool is_meo() const { return std::holds_alternative<sit::MeoAlert>(single); }
};

/// None for a narrative.
[[nodiscard]] std::vector<Detection> detections_of(const sit::Message& message);

/// The detection as it goes to another MCC. Where `resolved` is given, a side far from it is marked as
/// rejected.
[[nodiscard]] sit::Message relayed(const Detection& detection, Subject subject,
                                   const std::optional<Fix>& resolved, double match_km);

}  // namespace sarlut::mcc
