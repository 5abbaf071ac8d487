#pragma once

#include "pipeline/mcc/model/settings.hpp"
#include "pipeline/mcc/rules/detection.hpp"

namespace sarlut::mcc {

/// One beacon event: one pass of a low satellite, or 20 minutes through a high one.
struct Sighting {
  int satellite = 0;
  UtcTime time;
  int points = 0;
  std::vector<Fix> fixes;  ///< Of its best solution. Empty if it had none.
};

/// All that the rules remember of an alert.
struct AlertState {
  Alert alert;
  std::vector<Sighting> sightings;  ///< The latest few.
  std::optional<Fix> encoded;
  std::string latest;                 ///< The SIT message that last brought news.
  std::vector<std::string> withheld;  ///< The latest few that brought news and have not been passed on.
  std::string foreign_registry;       ///< What another MCC last sent of the beacon's registration.
  std::string origin;                 ///< Names the alert on both consoles of a pair.
  UtcTime latest_time;        ///< Of its detections. Unlike `last_heard`, it may be a TCA yet to come.
  bool last_in_test = false;  ///< That detection fell within a scheduled test.
  std::vector<std::string> inquiring;  ///< Told only because there was no position.
  std::vector<std::string> chosen;     ///< By an operator.
  bool country_notified = false;       ///< We have told the beacon's MCC.
  bool found_abroad = false;           ///< Another MCC has notified us as its country.
  int missed_passes = 0;
  UtcTime last_missed;
  bool cancelled = false;
  bool first_heard_by_meo = false;
  std::optional<bool> first_located_by_meo;
};

enum class Remark { none, distance, unresolved, refined, heard_again, after_test, after_outcome };

struct Verdict {
  std::string rule;
  std::string text;
  bool news = false;
  bool update = false;  ///< It was resolved before.
  Remark remark = Remark::none;
  double distance_km = 0.0;           ///< From what was held.
  bool contradicts_resolved = false;  ///< The new position is far from the resolved one, which stands (P6).
  bool replaces_solution = false;     ///< A better solution of an event voids the earlier one (P7).
};

/// Rules P1 to P14: adds the detection to the state, and says what it changed.
[[nodiscard]] Verdict merge(AlertState& state, const Detection& detection, const Settings& settings);

}  // namespace sarlut::mcc
