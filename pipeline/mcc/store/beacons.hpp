#pragma once

#include "pipeline/mcc/store/store.hpp"

/// What people have told the MCC of beacons: registrations and scheduled tests.
namespace sarlut::mcc::store {

inline std::vector<Registration> registrations_where(const Reader& from, const std::string& condition,
                                                     const auto&... values) {
  return from.rows<Registration, Text, FieldMap, RegistryAction, Text, UtcTime, Text>(
      "SELECT hex_id, fields, action, reason, time_ns, who FROM mcc_registry WHERE " + condition, values...);
}

inline std::optional<Registration> registered_as(const Reader& from, const std::string& hex_id) {
  return first_of(registrations_where(from, "hex_id = ? AND in_force = 1", hex_id));
}

/// A beacon with 23 digits may also be registered under the first 15.
inline std::optional<Registration> registration(const Reader& from, const std::string& hex_id) {
  const auto found = registered_as(from, hex_id);
  return found || hex_id.size() <= 15 ? found : registered_as(from, hex_id.substr(0, 15));
}

/// The time of the beacon's latest cancellation, under either length of its identity.
inline std::optional<UtcTime> registration_cancelled(const Reader& from, const std::string& hex_id) {
  return from.value<UtcTime>(
      "SELECT max(time_ns) FROM mcc_registry WHERE hex_id IN (?, ?) AND action = 'cancel'", hex_id,
      hex_id.substr(0, 15));
}

inline std::vector<Registration> registration_history(const Reader& from, const std::string& hex_id) {
  return registrations_where(from, "hex_id = ? ORDER BY id DESC", hex_id);
}

/// Holds for each beacon's last entry, whether that is in force or a cancellation.
inline constexpr const char* is_latest_registration =
    "(in_force = 1 OR (action = 'cancel' AND id = (SELECT max(id) FROM mcc_registry AS same "
    "WHERE same.hex_id = mcc_registry.hex_id)))";

inline std::vector<Registration> latest_registrations(const Reader& from) {
  return registrations_where(from, is_latest_registration);
}

/// `words` hold no quotation marks or backslashes.
inline Page<Registration> search_registry(const Reader& from, const std::vector<std::string>& words,
                                          std::int64_t offset, std::int64_t limit) {
  std::string list;
  for (const std::string& word : words) {
    list += (list.empty() ? "\"" : ",\"") + word + '"';
  }
  list = '[' + list + ']';
  const std::string where = std::string(words.empty() ? "in_force = 1" : is_latest_registration) +
                            " AND NOT EXISTS (SELECT 1 FROM json_each(?1) WHERE NOT instr(search, value))";
  const std::string order = words.empty() ? " ORDER BY hex_id" : " ORDER BY in_force DESC, hex_id";
  return {registrations_where(from, where + order + " LIMIT ?2 OFFSET ?3", list, limit, offset),
          from.value<Id>("SELECT count(*) FROM mcc_registry WHERE " + where, list).value()};
}

inline void set_search_text(Transaction& to, const std::string& hex_id, const std::string& search) {
  to.run("UPDATE mcc_registry SET search = ? WHERE id = (SELECT max(id) FROM mcc_registry WHERE hex_id = ?)",
         search, hex_id);
}

/// Earlier entries stay as history. `search` is the text in which searches look.
inline void add_registration(Transaction& to, const Registration& entry, const std::string& search) {
  to.run("UPDATE mcc_registry SET in_force = 0 WHERE hex_id = ? AND in_force = 1", entry.hex_id);
  to.run("INSERT INTO mcc_registry VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)", entry.hex_id,
         encode_fields(entry.fields), name_of(entry.action), entry.reason, entry.time, entry.who,
         entry.action != RegistryAction::cancel, search);
  // An inquiry may outlast the signal by days. Alerts that were left open for longer have nobody waiting.
  to.run(
      "UPDATE mcc_alerts INDEXED BY mcc_alerts_by_beacon SET owes_registry = 1 WHERE hex_id BETWEEN ?1 AND "
      "?1 || 'G' "
      "AND NOT closed AND (NOT ended OR changed_ns > ?2)",
      entry.hex_id, to.now() - std::chrono::days(30));
}

/// A test is stored as the record that scheduled it.
inline void add_test(Transaction& to, const FieldMap& record) {
  to.run("INSERT INTO mcc_tests VALUES (NULL, ?, ?, ?, ?, 0)", time_in(record, "start"),
         time_in(record, "end"), field(record, "hex_ids"), encode_fields(record));
}

inline void call_off_test(Transaction& to, Id test_id) {
  to.run("UPDATE mcc_tests SET called_off = 1 WHERE id = ?", test_id);
}

inline std::vector<BeaconTest> tests_where(const Reader& from, const std::string& condition,
                                           const auto&... values) {
  std::vector<BeaconTest> tests;
  for (const auto& [id, record] : from.tuples<Id, FieldMap>(
           "SELECT id, fields FROM mcc_tests WHERE NOT called_off AND " + condition, values...)) {
    const auto hex_ids = split(field(record, "hex_ids"), ',');
    tests.push_back({id, field(record, "purpose"), field(record, "description"), field(record, "place"),
                     field(record, "contact"), time_in(record, "start"), time_in(record, "end"),
                     std::vector<Text>(hex_ids.begin(), hex_ids.end()),
                     !field(record, "short_notice").empty(), field(record, "who")});
  }
  return tests;
}

inline std::optional<BeaconTest> test(const Reader& from, Id test_id) {
  return first_of(tests_where(from, "id = ?", test_id));
}

/// The test that the other console means by `record`.
inline std::optional<BeaconTest> test_like(const Reader& from, const FieldMap& record) {
  return first_of(tests_where(from,
                              "start_ns = ? AND end_ns = ? AND hex_ids = ? ORDER BY fields ->> '$.purpose' "
                              "!= ?, fields ->> '$.place' != ?",
                              time_in(record, "start"), time_in(record, "end"), field(record, "hex_ids"),
                              field(record, "purpose"), field(record, "place")));
}

inline Id latest_test(const Reader& from) { return from.value<Id>("SELECT max(id) FROM mcc_tests").value(); }

inline std::optional<BeaconTest> test_covering(const Reader& from, const std::string& hex_id, UtcTime time) {
  return first_of(tests_where(from, "end_ns >= ?1 AND start_ns <= ?1 AND ?2 != '' AND instr(hex_ids, ?2)",
                              time, hex_id.substr(0, 15)));
}

}  // namespace sarlut::mcc::store
