#include "pipeline/mcc/store/archive.hpp"

#include <fmt/core.h>

#include "pipeline/beacon/message/typed_hex.hpp"
#include "pipeline/mcc/store/alerts.hpp"
#include "pipeline/mcc/store/beacons.hpp"
#include "pipeline/mcc/store/pairing.hpp"
#include "pipeline/sit/text.hpp"

namespace sarlut::mcc {
namespace {

std::vector<Alert> list_alerts(const Reader& from, const std::vector<Id>& ids) {
  const bool any_waits = from.value<bool>(
                                 "SELECT EXISTS (SELECT 1 FROM outbox INDEXED BY outbox_waiting WHERE "
                                 "delivered_ns IS NULL) OR EXISTS (SELECT 1 FROM mcc_held)")
                             .value();
  std::vector<Alert> alerts;
  for (const Id id : ids) {
    Alert& alert = alerts.emplace_back(store::load_alert(from, id).alert);
    if (any_waits) {
      alert.waiting = store::waiting_destinations(from, alert);
    }
  }
  return alerts;
}

Id count_alerts(const Reader& from, bool open_only, bool unacknowledged_only) {
  return from
      .value<Id>(
          "SELECT sum(alerts) FROM mcc_alert_counts WHERE NOT (closed AND ?) AND NOT (acknowledged AND ?)",
          open_only, unacknowledged_only)
      .value();
}

/// Rows are removed only from the start, so the ids at the two ends give the count without a scan.
Id count_rows(const Reader& from, const std::string& table) {
  return from
      .value<Id>("SELECT (SELECT max(id) FROM " + table + ") - (SELECT min(id) FROM " + table + ") + 1")
      .value_or(0);
}

std::vector<StoredMessage> list_messages(const Reader& from, const std::vector<Id>& ids) {
  std::vector<StoredMessage> messages;
  for (const Id id : ids) {
    if (auto message = store::message(from, id)) {
      messages.push_back(std::move(*message));
    }
  }
  return messages;
}

std::vector<LogEntry> list_events(const Reader& from, const std::string& clause, const auto&... values) {
  std::vector<LogEntry> events;
  for (const auto& [alert_id, time, rule, text, who, message_id] :
       from.tuples<Id, UtcTime, Text, Text, Text, Id>(
           "SELECT alert_id, time_ns, rule, text, who, message_id FROM mcc_events " + clause, values...)) {
    events.push_back({alert_id, time, rule, text, who, store::message(from, message_id)});
  }
  return events;
}

std::vector<Alarm> list_alarms(const Reader& from, const std::string& condition, const auto&... values) {
  return from.rows<Alarm, Id, UtcTime, AlarmKind, Text, Id, Text, std::optional<UtcTime>>(
      "SELECT id, time_ns, kind, text, message_id, acknowledged_by, over_ns FROM mcc_alarms WHERE " +
          condition,
      values...);
}

}  // namespace

Page<Alert> Archive::alerts(const AlertQuery& query) const {
  std::string start = to_upper(query.search);
  std::erase_if(start, [](char letter) { return letter == ' ' || letter == '-' || letter == ':'; });
  const std::string where = fmt::format("hex_id BETWEEN ?1 AND ?1 || 'G' AND changed_ns >= ?2{}{}",
                                        query.open_only ? " AND NOT closed" : "",
                                        query.unacknowledged_only ? " AND NOT acknowledged" : "");
  const char* by_time = query.unacknowledged_only ? "mcc_alerts_waiting" : "mcc_alerts_open";
  by_time = query.open_only ? by_time : "mcc_alerts_by_time";
  const std::string index = start.empty() ? by_time : "mcc_alerts_by_beacon";
  const UtcTime since = query.changed_since.value_or(UtcTime::min());
  const Reader from(store_);
  return {list_alerts(from, store::alerts_in_index(
                                from, index, where + " ORDER BY last_ns DESC, id DESC LIMIT ?3 OFFSET ?4",
                                start, since, query.limit, query.offset)),
          start.empty() && !query.changed_since
              ? count_alerts(from, query.open_only, query.unacknowledged_only)
              : from.value<Id>("SELECT count(*) FROM mcc_alerts INDEXED BY " + index + " WHERE " + where,
                               start, since)
                    .value()};
}

std::optional<Alert> Archive::alert(Id alert_id) const {
  const Reader from(store_);
  return first_of(list_alerts(from, store::alerts_where(from, "id = ?", alert_id)));
}

std::optional<Outcome> Archive::outcome(Id alert_id) const {
  return store::outcome(Reader(store_), alert_id);
}

Story Archive::story(std::string_view hex_id) const {
  // A whole message, or an identity with a position in it, leads to the beacon's hex ID too.
  const std::string key = beacon::decode_typed(beacon::typed_hex_digits(hex_id)).identity.hex_id;
  const Reader from(store_);
  return {
      list_alerts(from, store::alerts_of_beacon(from, "hex_id BETWEEN ?1 AND ?1 || 'G' ORDER BY id", key)),
      list_events(from, "WHERE hex_id BETWEEN ?1 AND ?1 || 'G' OR hex_id = ?2 ORDER BY +id", key,
                  key.substr(0, 15)),
      store::registration(from, key)};
}

Page<LogEntry> Archive::events(std::int64_t offset, std::int64_t limit) const {
  const Reader from(store_);
  return {list_events(from, "ORDER BY id DESC LIMIT ? OFFSET ?", limit, offset),
          count_rows(from, "mcc_events")};
}

Page<StoredMessage> Archive::messages(std::int64_t offset, std::int64_t limit) const {
  const Reader from(store_);
  return {
      list_messages(from, from.rows<Id, Id>("SELECT id FROM mcc_messages ORDER BY id DESC LIMIT ? OFFSET ?",
                                            limit, offset)),
      count_rows(from, "mcc_messages")};
}

Page<StoredMessage> Archive::search_messages(std::string_view words, bool in_texts, std::int64_t offset,
                                             std::int64_t limit) const {
  const std::string wanted = sit::teleprinter_line(words);
  std::string digits = wanted;
  std::erase(digits, ' ');
  const bool is_hex_id = (digits.size() == 15 || digits.size() == 23) &&
                         digits.find_first_not_of("0123456789ABCDEF") == std::string::npos;
  const Reader from(store_);
  std::vector<Id> ids =
      is_hex_id ? from.rows<Id, Id>(
                      "SELECT DISTINCT message_id FROM mcc_events INDEXED BY mcc_events_by_beacon WHERE "
                      "hex_id BETWEEN ?1 AND ?1 || 'G' "
                      "AND message_id != 0 ORDER BY message_id DESC LIMIT ?2 OFFSET ?3",
                      digits, limit + 1, offset)
                : from.rows<Id, Id>(
                      "SELECT m.id FROM mcc_messages m LEFT JOIN outbox o ON m.text IS NULL AND "
                      "o.destination = m.peer AND o.sequence = m.sequence "
                      "WHERE m.id > (SELECT max(id) FROM mcc_messages) - ?4 AND (instr(upper(printf('SIT %d "
                      "#%d %05d %s', sit, number, number, peer)), ?1) "
                      "OR (?5 AND instr(upper(coalesce(m.text, o.text)), ?1))) ORDER BY m.id DESC LIMIT ?2 "
                      "OFFSET ?3",
                      wanted, limit + 1, offset, searched_messages, in_texts);
  const std::int64_t total = offset + std::ssize(ids);
  ids.resize(std::min(ids.size(), static_cast<std::size_t>(limit)));
  return {list_messages(from, ids), total};
}

std::optional<StoredMessage> Archive::message(Id message_id) const {
  return store::message(Reader(store_), message_id);
}

Page<Alarm> Archive::alarms(bool unacknowledged_only, std::int64_t offset, std::int64_t limit) const {
  const std::string where = unacknowledged_only ? "acknowledged_by = ''" : "1";
  const Reader from(store_);
  return {list_alarms(from, where + " ORDER BY id DESC LIMIT ? OFFSET ?", limit, offset),
          unacknowledged_only ? from.value<Id>("SELECT count(*) FROM mcc_alarms WHERE " + where).value()
                              : count_rows(from, "mcc_alarms")};
}

Id Archive::last_alarm() const {
  return Reader(store_).value<Id>("SELECT max(id) FROM mcc_alarms").value_or(0);
}

std::vector<Alarm> Archive::alarms_after(Id alarm_id) const {
  return list_alarms(Reader(store_), "id > ?", alarm_id);
}

Outstanding Archive::outstanding() const {
  const Reader from(store_);
  const auto count = [&](const std::string& rows) {
    return from.value<Id>("SELECT count(*) FROM " + rows).value();
  };
  return {count_alerts(from, true, false),
          count("mcc_alarms INDEXED BY mcc_alarms_waiting WHERE acknowledged_by = '' AND over_ns IS NULL"),
          count("outbox INDEXED BY outbox_waiting WHERE delivered_ns IS NULL") + count("mcc_held"),
          count("mcc_alerts INDEXED BY mcc_alerts_owing WHERE owes_news OR owes_registry")};
}

std::vector<BeaconTest> Archive::tests() const {
  return store::tests_where(Reader(store_), "end_ns >= ? ORDER BY start_ns", store_.now());
}

std::vector<LinkStatus> Archive::links() const {
  const Reader from(store_);
  std::vector<LinkStatus> all;
  for (const Destination& destination : settings_.destinations) {
    const drivers::outbox::Backlog backlog = from.backlog(destination.name);
    all.push_back(
        {destination.name, number_of(from.last_sequence(destination.name)), backlog.waiting, backlog.oldest});
  }
  return all;
}

bool Archive::standing_by() const { return store::standing_by(Reader(store_)); }

}  // namespace sarlut::mcc
