#pragma once

#include "pipeline/mcc/store/codec.hpp"
#include "pipeline/mcc/store/store.hpp"

/// Alerts, and the outcomes and event reports of their inquiries.
namespace sarlut::mcc::store {

/// Throws std::invalid_argument if there is none.
inline AlertState load_alert(const Reader& from, Id alert_id) {
  const auto text = from.value<std::string>("SELECT state FROM mcc_tracks WHERE alert_id = ?", alert_id);
  if (!text) {
    throw std::invalid_argument("there is no alert " + std::to_string(alert_id));
  }
  AlertState state = decode_state(*text);
  state.alert.id = alert_id;
  return state;
}

/// Gives a new one its id.
inline void save_alert(Transaction& to, AlertState& state) {
  Alert& alert = state.alert;
  alert.changed = to.now();
  const Id new_id = to.insert(
      "INSERT INTO mcc_alerts VALUES (nullif(?1, 0), ?2, ?3, ?4, ?5, ?6, ?7, ?8) ON CONFLICT DO UPDATE SET "
      "first_ns = ?3, last_ns = ?4, changed_ns = ?5, ended = ?6, acknowledged = ?7, closed = ?8",
      alert.id, alert.hex_id, alert.first_heard, alert.last_heard, alert.changed, alert.ended,
      !alert.acknowledged_by.empty(), alert.closed);
  alert.id = alert.id == 0 ? new_id : alert.id;
  to.run("INSERT OR REPLACE INTO mcc_tracks VALUES (?, ?)", alert.id, encode_state(state));
}

inline std::vector<Id> alerts_where(const Reader& from, const std::string& condition, const auto&... values) {
  return from.rows<Id, Id>("SELECT id FROM mcc_alerts WHERE " + condition, values...);
}

/// A beacon's alerts that were heard within a span of time, the latest first.
inline std::vector<Id> alerts_heard(const Reader& from, const std::string& hex_id, UtcTime start,
                                    UtcTime end) {
  return alerts_where(from, "hex_id = ? AND last_ns >= ? AND first_ns <= ? ORDER BY id DESC", hex_id, start,
                      end);
}

inline std::optional<Id> alert_heard_at(const Reader& from, const std::string& hex_id, UtcTime time) {
  return first_of(alerts_where(
      from, "hex_id = ? AND ? BETWEEN first_ns AND last_ns ORDER BY first_ns DESC, id DESC", hex_id, time));
}

/// 0 if the beacon has none.
inline Id latest_alert(const Reader& from, const std::string& hex_id) {
  return first_of(alerts_where(from, "hex_id = ? ORDER BY id DESC", hex_id)).value_or(0);
}

/// 15 digits also find the beacon whose 23 digits begin with them.
inline std::optional<Id> latest_open_alert(const Reader& from, const std::string& hex_id) {
  return first_of(
      alerts_where(from, "hex_id BETWEEN ?1 AND ?1 || 'G' AND NOT closed ORDER BY id DESC", hex_id));
}

inline std::vector<Id> open_alerts_silent_since(const Reader& from, UtcTime time) {
  return alerts_where(from, "NOT ended AND NOT closed AND last_ns < ?", time);
}

inline std::vector<Id> live_alerts_unchanged_since(const Reader& from, UtcTime time) {
  return alerts_where(from, "NOT ended AND changed_ns < ? LIMIT 1000", time);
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
