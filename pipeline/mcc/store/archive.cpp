#include "pipeline/mcc/store/archive.hpp"

#include "pipeline/beacon/message/typed_hex.hpp"
#include "pipeline/mcc/store/alerts.hpp"
#include "pipeline/mcc/store/beacons.hpp"
#include "pipeline/mcc/store/pairing.hpp"

namespace sarlut::mcc {
namespace {

std::vector<Alert> list_alerts(const Reader& from, const std::string& condition, const auto&... values) {
  std::vector<Alert> alerts;
  for (const Id id : store::alerts_where(from, condition, values...)) {
    alerts.push_back(store::load_alert(from, id).alert);
  }
  return alerts;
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
  return from.rows<Alarm, Id, UtcTime, AlarmKind, Text, Id, Text>(
      "SELECT * FROM mcc_alarms WHERE " + condition, values...);
}

}  // namespace

Page<Alert> Archive::alerts(const AlertQuery& query) const {
  std::string start = to_upper(query.search);
  std::erase_if(start, [](char letter) { return letter == ' ' || letter == '-' || letter == ':'; });
  // The plus keeps the index out of a scan of all rows.
  const std::string where = std::string(start.empty() ? "+" : "") +
                            "hex_id BETWEEN ?1 AND ?1 || 'G' AND NOT (closed AND ?2) AND NOT (acknowledged "
                            "AND ?3) AND changed_ns >= ?4";
  const UtcTime since = query.changed_since.value_or(UtcTime::min());
  const Reader from(store_);
  return {list_alerts(from, where + " ORDER BY last_ns DESC, id DESC LIMIT ?5 OFFSET ?6", start,
                      query.open_only, query.unacknowledged_only, since, query.limit, query.offset),
          from.value<Id>("SELECT count(*) FROM mcc_alerts WHERE " + where, start, query.open_only,
                         query.unacknowledged_only, since)
              .value()};
}

std::optional<Alert> Archive::alert(Id alert_id) const {
  return first_of(list_alerts(Reader(store_), "id = ?", alert_id));
}

std::optional<Outcome> Archive::outcome(Id alert_id) const {
  return store::outcome(Reader(store_), alert_id);
}

Story Archive::story(std::string_view hex_id) const {
  // A whole message, or an identity with a position in it, leads to the beacon's hex ID too.
  const std::string key = beacon::decode_typed(beacon::typed_hex_digits(hex_id)).identity.hex_id;
  const Reader from(store_);
  return {list_alerts(from, "hex_id BETWEEN ?1 AND ?1 || 'G' ORDER BY id", key),
          list_events(from, "WHERE hex_id BETWEEN ?1 AND ?1 || 'G' OR hex_id = ?2 ORDER BY id", key,
                      key.substr(0, 15)),
          store::registration(from, key)};
}

Page<LogEntry> Archive::events(std::int64_t offset, std::int64_t limit) const {
  const Reader from(store_);
  return {list_events(from, "ORDER BY id DESC LIMIT ? OFFSET ?", limit, offset),
          from.value<Id>("SELECT max(id) FROM mcc_events").value_or(0)};
}

Page<StoredMessage> Archive::messages(std::int64_t offset, std::int64_t limit) const {
  const Reader from(store_);
  Page<StoredMessage> page{.total = from.value<Id>("SELECT max(id) FROM mcc_messages").value_or(0)};
  for (const Id id :
       from.rows<Id, Id>("SELECT id FROM mcc_messages ORDER BY id DESC LIMIT ? OFFSET ?", limit, offset)) {
    page.items.push_back(store::message(from, id).value());
  }
  return page;
}

std::optional<StoredMessage> Archive::message(Id message_id) const {
  return store::message(Reader(store_), message_id);
}

Page<Alarm> Archive::alarms(bool unacknowledged_only, std::int64_t offset, std::int64_t limit) const {
  const std::string where = "NOT ?1 OR acknowledged_by = ''";
  const Reader from(store_);
  return {
      list_alarms(from, where + " ORDER BY id DESC LIMIT ?2 OFFSET ?3", unacknowledged_only, limit, offset),
      from.value<Id>("SELECT count(*) FROM mcc_alarms WHERE " + where, unacknowledged_only).value()};
}

std::vector<Alarm> Archive::alarms_after(std::int64_t count) const {
  return list_alarms(Reader(store_), "id > ?", count);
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
