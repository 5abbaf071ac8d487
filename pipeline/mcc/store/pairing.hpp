#pragma once

#include "pipeline/mcc/store/messages.hpp"

/// What a console keeps as one of a pair. failover/replication.hpp explains how it is used.
namespace sarlut::mcc::store {

enum class Flag { paired, standing_by, other_was_last, backup };
constexpr auto names_of(Flag /*value*/) {
  return std::array{"paired", "standing_by", "other_was_last", "backup"};
}

/// Empty if it was never set.
inline std::optional<bool> flag(const Reader& from, Flag which) {
  const std::string value = variable(from, name_of(which));
  return value.empty() ? std::nullopt : std::optional(value == "1");
}

inline void set_flag(Transaction& to, Flag which, bool value) {
  set_variable(to, name_of(which), value ? "1" : "0");
}

inline bool standing_by(const Reader& from) { return flag(from, Flag::standing_by) == true; }

/// Queues a record for the other console.
inline void add_record(Transaction& to, const FieldMap& record) {
  to.run("INSERT INTO mcc_journal (record) VALUES (?)", encode_fields(record));
}

/// Grows with each record, and so keeps two like ones apart.
inline Id last_record_serial(const Reader& from) {
  return from.value<Id>("SELECT seq FROM sqlite_sequence WHERE name = 'mcc_journal'").value_or(0);
}

/// The next record's id and text.
inline auto record_after(const Reader& from, Id id) {
  return first_of(from.rows<std::pair<Id, Text>, Id, Text>(
      "SELECT id, record FROM mcc_journal WHERE id > ? ORDER BY id LIMIT 1", id));
}

inline void remove_records(Transaction& to, Id last) {
  to.run("DELETE FROM mcc_journal WHERE id <= ?", last);
}

/// Returns whether this record of the other console's is new.
inline bool mark_followed(Transaction& to, const std::string& digest) {
  return to.run("INSERT OR IGNORE INTO mcc_followed VALUES (?, ?)", digest, to.now()) != 0;
}

/// Keeps a message of the operation `key` in case this console must send it. `stamp` is that of the record in
/// which the other console numbered it, or empty.
inline void hold(Transaction& to, const std::string& key, const std::string& stamp, const Order& order) {
  to.run("INSERT INTO mcc_held VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)", key, stamp, order.destination,
         order.repeats, order.hex_id, order.rule, order.reason, sit::write_message(order.message));
}

/// Moves the letters that wait in the outbox to those that are held.
inline void hold_waiting(Transaction& to, const std::string& peer) {
  const std::string where = " WHERE outgoing = 1 AND peer = ?1 AND sequence = ?2 AND text IS NULL";
  const std::string copy =
      "INSERT INTO mcc_held SELECT NULL, key, '', peer, 0, hex_id, 'L10', ?4, ?3 FROM mcc_messages";
  while (const auto letter = to.outbox().first_waiting(peer)) {
    to.run(copy + where, peer, letter->sequence, letter->text, "it was waiting at a change of console");
    to.run("UPDATE mcc_messages SET text = ?3" + where, peer, letter->sequence, letter->text);
    to.outbox().mark_delivered(peer, letter->sequence);
  }
}

inline void drop_held_except(Transaction& to, const std::string& key, const std::string& stamp) {
  to.run("DELETE FROM mcc_held WHERE key = ? AND stamp != ?", key, stamp);
}

/// Drops what the other console has delivered, up to the sequence number `last`. Returns whether there was
/// any.
inline bool drop_delivered(Transaction& to, const std::string& peer, std::int64_t last) {
  const std::string held = " FROM mcc_held WHERE destination = ?1 AND stamp != '' AND sequence <= ?2";
  const std::string mark = "UPDATE mcc_messages SET delivered_ns = ?3 WHERE outgoing = 1 AND peer = ?1";
  to.run(mark + " AND sequence IN (SELECT sequence" + held + ")", peer, last, to.now());
  return to.run("DELETE" + held, peer, last) > 0;
}

/// The key, destination, sequence number, hex ID, rule, reason and text of each.
inline auto take_held(Transaction& to) {
  auto held = to.tuples<Text, Text, std::int64_t, Text, Text, Text, Text>(
      "SELECT key, destination, sequence, hex_id, rule, reason, text FROM mcc_held ORDER BY id");
  to.run("DELETE FROM mcc_held");
  return held;
}

/// For each destination, the sequence number up to which letters are delivered. Empty unless this console was
/// the last on duty. It is one statement, so that a letter posted meanwhile is not taken for delivered.
inline FieldMap delivered_so_far(const Reader& from) {
  const auto rows = from.rows<std::pair<Text, Text>, Text, Text>(
      "SELECT destination, coalesce((SELECT min(sequence) - 1 FROM outbox o INDEXED BY outbox_waiting "
      "WHERE o.destination = c.destination AND delivered_ns IS NULL), last_sequence) "
      "FROM outbox_counters c WHERE (SELECT value FROM mcc_state WHERE name = 'other_was_last') = '0'");
  return {rows.begin(), rows.end()};
}

}  // namespace sarlut::mcc::store
