#pragma once

#include "pipeline/mcc/store/codec.hpp"
#include "pipeline/mcc/store/store.hpp"

/// Alerts, and the outcomes and event reports of their inquiries.
namespace sarlut::mcc::store {

/// Throws std::invalid_argument if there is none.
inline AlertState load_alert(const Reader& from, Id alert_id) {
  const auto row = first_of(from.tuples<Text, bool, bool>(
      "SELECT state, owes_news, owes_registry FROM mcc_alerts JOIN mcc_tracks ON alert_id = id WHERE id = ?",
      alert_id));
  if (!row) {
    throw std::invalid_argument("there is no alert " + std::to_string(alert_id));
  }
  const auto& [text, owes_news, owes_registry] = *row;
  AlertState state = decode_state(text);
  state.alert.id = alert_id;
  state.alert.owes_news = owes_news;
  state.alert.owes_registry = owes_registry;
  return state;
}

/// Gives a new one its id.
inline void save_alert(Transaction& to, AlertState& state) {
  Alert& alert = state.alert;
  alert.changed = to.now();
  const Id new_id = to.insert(
      "INSERT INTO mcc_alerts VALUES (nullif(?1, 0), ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11) ON CONFLICT "
      "DO UPDATE SET "
      "first_ns = ?3, last_ns = ?4, changed_ns = ?5, ended = ?6, acknowledged = ?7, closed = ?8, "
      "owes_news = ?9, owes_registry = ?10, suppressed = ?11",
      alert.id, alert.hex_id, alert.first_heard, state.latest_time, alert.changed, alert.ended,
      !alert.acknowledged_by.empty(), alert.closed, alert.owes_news, alert.owes_registry, alert.suppressed);
  alert.id = alert.id == 0 ? new_id : alert.id;
  to.run("INSERT OR REPLACE INTO mcc_tracks VALUES (?, ?)", alert.id, encode_state(state));
}

inline std::vector<Id> alerts_where(const Reader& from, const std::string& condition, const auto&... values) {
  return from.rows<Id, Id>("SELECT id FROM mcc_alerts WHERE " + condition, values...);
}

inline std::vector<Id> alerts_in_index(const Reader& from, const std::string& index,
                                       const std::string& condition, const auto&... values) {
  return from.rows<Id, Id>("SELECT id FROM mcc_alerts INDEXED BY " + index + " WHERE " + condition,
                           values...);
}

inline std::vector<Id> alerts_of_beacon(const Reader& from, const std::string& condition,
                                        const auto&... values) {
  return alerts_in_index(from, "mcc_alerts_by_beacon", condition, values...);
}

/// A beacon's alerts that were heard within a span of time, the latest first.
inline std::vector<Id> alerts_heard(const Reader& from, const std::string& hex_id, UtcTime start,
                                    UtcTime end) {
  return alerts_of_beacon(from, "hex_id = ? AND last_ns >= ? AND first_ns <= ? ORDER BY id DESC", hex_id,
                          start, end);
}

/// The alert with this origin or, where two consoles took its first messages in another order, the one that
/// was heard at `time`.
inline std::optional<Id> find_alert(const Reader& from, const std::string& hex_id, const std::string& origin,
                                    UtcTime time) {
  const auto same =
      first_of(alerts_of_beacon(from,
                                "hex_id = ?1 AND ?2 != '' AND ?2 = (SELECT state ->> '$.origin' FROM "
                                "mcc_tracks WHERE alert_id = id) ORDER BY id DESC",
                                hex_id, origin));
  return same ? same
              : first_of(alerts_of_beacon(
                    from, "hex_id = ? AND ? BETWEEN first_ns AND last_ns ORDER BY first_ns DESC, id DESC",
                    hex_id, time));
}

/// 0 if the beacon has none.
inline Id latest_alert(const Reader& from, const std::string& hex_id) {
  return first_of(alerts_of_beacon(from, "hex_id = ? ORDER BY id DESC", hex_id)).value_or(0);
}

/// 15 digits also find the beacon whose 23 digits begin with them.
inline std::optional<Id> latest_open_alert(const Reader& from, const std::string& hex_id) {
  return first_of(
      alerts_of_beacon(from, "hex_id BETWEEN ?1 AND ?1 || 'G' AND NOT closed ORDER BY id DESC", hex_id));
}

/// Leaves out a beacon that has been heard under another alert, as after its test.
inline std::vector<Id> open_alerts_silent_since(const Reader& from, UtcTime time) {
  return alerts_in_index(from, "mcc_alerts_live",
                         "NOT ended AND NOT closed AND NOT EXISTS (SELECT 1 FROM mcc_alerts AS same INDEXED "
                         "BY mcc_alerts_by_beacon "
                         "WHERE same.hex_id = mcc_alerts.hex_id AND same.last_ns >= ?) ORDER BY id",
                         time);
}

inline std::vector<Id> live_alerts_unchanged_since(const Reader& from, UtcTime time) {
  return alerts_in_index(from, "mcc_alerts_live", "NOT ended AND changed_ns < ? LIMIT 200", time);
}

inline std::vector<Id> alerts_to_catch_up(const Reader& from) {
  return alerts_in_index(from, "mcc_alerts_owing",
                         "(owes_news OR owes_registry) AND suppressed = 0 LIMIT 200");
}

/// The destinations to which a message about the alert has yet to be delivered, by either console.
inline std::vector<Text> waiting_destinations(const Reader& from, const Alert& alert) {
  // A message that is repeated after a change of console is filed under its beacon's latest alert.
  return from.rows<Text, Text>(
      "SELECT peer FROM mcc_events e CROSS JOIN mcc_messages m ON m.id = e.message_id CROSS JOIN outbox o "
      "ON o.destination = m.peer AND o.sequence = m.sequence "
      "WHERE e.hex_id = ?1 AND e.alert_id >= ?2 AND m.outgoing AND o.delivered_ns IS NULL "
      "UNION SELECT destination FROM mcc_held WHERE hex_id = ?1",
      alert.hex_id, alert.id);
}

struct Inquiry {
  Id alert_id;
  bool registered;  ///< The beacon was, when the inquiry ended.
  Outcome outcome;
};

/// A correction keeps the first time, so that the beacon stays in the report of that day (M3).
inline void save_inquiry(Transaction& to, const Inquiry& inquiry) {
  const auto& [centre, result, cause, case_number, time, who] = inquiry.outcome;
  to.run(
      "INSERT INTO mcc_outcomes VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8) "
      "ON CONFLICT DO UPDATE SET centre = ?2, result = ?3, cause = ?4, case_number = ?5, who = ?7",
      inquiry.alert_id, centre, name_of(result), cause, case_number, time, who, inquiry.registered);
}

inline std::optional<Outcome> outcome(const Reader& from, Id alert_id) {
  return first_of(from.rows<Outcome, Text, InquiryResult, Text, Text, UtcTime, Text>(
      "SELECT centre, result, cause, case_number, time_ns, who FROM mcc_outcomes WHERE alert_id = ?",
      alert_id));
}

inline std::vector<Inquiry> inquiries_ended(const Reader& from, UtcTime start, UtcTime end) {
  auto all = from.rows<Inquiry, Id, bool>(
      "SELECT alert_id, registered FROM mcc_outcomes WHERE time_ns >= ? AND time_ns < ? ORDER BY time_ns, "
      "alert_id",
      start, end);
  for (Inquiry& inquiry : all) {
    inquiry.outcome = outcome(from, inquiry.alert_id).value();
  }
  return all;
}

inline FieldMap event_form(const Reader& from, Id alert_id) {
  return decode_fields(
      from.value<Text>("SELECT fields FROM mcc_event_forms WHERE alert_id = ?", alert_id).value_or("{}"));
}

inline void save_event_form(Transaction& to, Id alert_id, const FieldMap& fields) {
  to.run("INSERT OR REPLACE INTO mcc_event_forms VALUES (?, ?)", alert_id, encode_fields(fields));
}

}  // namespace sarlut::mcc::store
