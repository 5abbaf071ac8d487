#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "calibration/base/names.hpp"
#include "calibration/base/utc.hpp"
#include "pipeline/mcc/model/fields.hpp"
#include "pipeline/sit/message.hpp"

/// What the MCC keeps, as its users see it. docs/mcc.md lists the rules by their codes, such as `P4`.
namespace sarlut::mcc {

enum class FixKind { doppler_a, doppler_b, doa, encoded };
constexpr auto names_of(FixKind /*value*/) { return std::array{"doppler_a", "doppler_b", "doa", "encoded"}; }

struct Fix {
  FixKind kind = FixKind::encoded;
  double lat_deg = 0.0;
  double lon_deg = 0.0;
  int probability_percent = 0;  ///< Doppler only.
  sit::Ellipse ellipse;
  int confidence = 0;     ///< 1 to 4, or 0 where it is not known.
  double slack_km = 0.0;  ///< How far off a coarse encoded position may be.
  UtcTime time;
  int satellite = 0;                 ///< Its Cospas-Sarsat number; 0 for medium orbits.
  int service_area = 0;              ///< As the sender gave it, or 0.
  std::optional<UtcTime> next_pass;  ///< As the sender gave it.
};

enum class Status { unlocated, located, conflict, resolved };
constexpr auto names_of(Status /*value*/) {
  return std::array{"unlocated", "located", "conflict", "resolved"};
}

/// The four notices of an RCC's console. An alert with `first_alert` is an elemental, and others composites.
enum class Notice { first_alert, position_conflict, new_composite, composite_updated };
constexpr auto names_of(Notice /*value*/) {
  return std::array{"first_alert", "position_conflict", "new_composite", "composite_updated"};
}

/// One activation of one beacon.
struct Alert {
  std::int64_t id = 0;
  std::string hex_id;
  std::string message;  ///< The latest, for beacon::describe.
  std::string beacon_type;
  int country_code = 0;
  bool valid = true;  ///< If not, only the positions can be believed.
  bool ship_security = false;
  bool test = false;  ///< Raised during its scheduled test, and heard at no other time.
  std::optional<double> frequency_hz;

  Status status = Status::unlocated;
  Notice notice = Notice::first_alert;
  std::optional<Fix> resolved;
  std::vector<Fix> positions;        ///< The latest A and B or DOA position, and the latest encoded one.
  bool doubtful = false;             ///< The latest solution is not fully trusted.
  std::vector<std::string> regions;  ///< Of ours that it may lie in. Empty if unlocated or abroad.
  std::vector<std::string> told;     ///< The destinations that follow it.

  std::vector<std::string> waiting;  ///< Those to which a message about it has yet to be delivered.
  std::vector<std::string> flaws;    ///< What was wrong with the latest faulty message about it.

  UtcTime first_heard;
  UtcTime last_heard;
  UtcTime changed;  ///< When anything here last changed.
  UtcTime noticed;  ///< When `notice` was given.
  int detections = 0;

  // Its life, which only rules/life.hpp changes.
  int news_count = 0;           ///< An action that gives it applies only to what the operator has seen.
  bool ended = false;           ///< No longer detected, or cancelled by the beacon.
  std::string acknowledged_by;  ///< Empty until then, and again after each piece of news.
  bool suppressed = false;
  bool closed = false;         ///< Its inquiry has an outcome.
  bool owes_news = false;      ///< A position or a status has not been posted to the centres.
  bool owes_registry = false;  ///< The same for registry data.

  [[nodiscard]] bool is_epirb() const { return beacon_type == "EPIRB"; }
};

struct AlertQuery {
  std::string search;      ///< The start of a hex ID.
  bool open_only = false;  ///< Not closed.
  bool unacknowledged_only = false;
  std::optional<UtcTime> changed_since;  ///< Inclusive.
  std::int64_t offset = 0;
  std::int64_t limit = 100;
};

template <class Item>
struct Page {
  std::vector<Item> items;
  std::int64_t total = 0;  ///< Of all pages.
};

struct StoredMessage {
  std::int64_t id = 0;
  bool outgoing = false;
  std::string peer;  ///< The destination's name, or where it came from.
  int sit = 0;       ///< 0 if it could not be read.
  int number = 0;
  int repeat_of = 0;
  UtcTime time;  ///< Received or posted.
  std::optional<UtcTime> delivered;
  std::string text;
};

/// One step of a story: a decision, a message that went out, or an operator's action.
struct LogEntry {
  std::int64_t alert_id = 0;  ///< 0 for one that concerns no alert.
  UtcTime time;
  std::string rule;  ///< Empty for most of an operator's actions.
  std::string text;
  std::string who;  ///< Empty where the rules acted.
  std::optional<StoredMessage> message;
};

enum class AlarmKind { unreadable, gap, link, routing, narrative, interference, failover };
constexpr auto names_of(AlarmKind /*value*/) {
  return std::array{"unreadable", "gap", "link", "routing", "narrative", "interference", "failover"};
}

struct Alarm {
  std::int64_t id = 0;
  UtcTime time;
  AlarmKind kind = AlarmKind::unreadable;
  std::string text;
  std::int64_t message_id = 0;  ///< Or 0.
  std::string acknowledged_by;
  std::optional<UtcTime> over;  ///< When its cause went away, for a cause that can.
};

/// A `change` touches only the fields that are given. A new `owner` also ends the former one's contacts.
enum class RegistryAction { add, owner, change, cancel };
constexpr auto names_of(RegistryAction /*value*/) { return std::array{"new", "owner", "change", "cancel"}; }

struct Registration {
  std::string hex_id;
  FieldMap fields;                              ///< Those of `registration_fields`.
  RegistryAction action = RegistryAction::add;  ///< That led to this entry.
  std::string reason;                           ///< Of a cancellation.
  UtcTime time;
  std::string who;
};

enum class InquiryResult { real, false_alert, undetermined };
constexpr auto names_of(InquiryResult /*value*/) { return std::array{"real", "false", "undetermined"}; }

struct Outcome {
  std::string centre;  ///< The destination that made the inquiry.
  InquiryResult result = InquiryResult::undetermined;
  std::string cause;  ///< Of a false alert: `MU`, `MF`, `II`, `CC`, `AV` or `DE`.
  std::string case_number;
  UtcTime time;  ///< Set on recording, as is `who`.
  std::string who;
};

struct BeaconTest {
  std::int64_t id = 0;
  std::string purpose;
  std::string description;
  std::string place;
  std::string contact;
  UtcTime start;
  UtcTime end;
  std::vector<std::string> hex_ids;
  bool short_notice = false;  ///< The operator agrees to it without the usual notice.
  std::string who;
};

struct Story {
  std::vector<Alert> alerts;  ///< Oldest first, like the events.
  std::vector<LogEntry> events;
  std::optional<Registration> registration;  ///< Personal data, as are the texts of outgoing messages.
};

struct LinkStatus {
  std::string destination;
  int last_number = 0;
  std::int64_t waiting = 0;
  std::optional<UtcTime> waiting_since;
};

/// What the console's bar must show, besides the alerts that wait to be acknowledged.
struct Outstanding {
  std::int64_t open_alerts = 0;
  std::int64_t alarms = 0;            ///< Neither acknowledged nor over.
  std::int64_t waiting_messages = 0;  ///< Posted, and not delivered.
  std::int64_t owing_alerts = 0;      ///< Open, with something that has not been posted.
};

struct Interference {
  UtcTime time;
  double frequency_hz = 0.0;
  std::vector<Fix> positions;
};

}  // namespace sarlut::mcc
