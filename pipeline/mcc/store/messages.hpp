#pragma once

#include "pipeline/mcc/rules/rules.hpp"
#include "pipeline/mcc/store/store.hpp"

/// Messages in and out, and the log of events.
namespace sarlut::mcc::store {

/// `event.time` may be left out for the present.
inline void add_event(Transaction& to, const LogEntry& event, const std::string& hex_id = {},
                      Id message_id = 0) {
  to.run("INSERT INTO mcc_events VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)", hex_id, event.alert_id,
         event.time == UtcTime() ? to.now() : event.time, event.rule, event.text, event.who, message_id);
}

/// Empty, and nothing is stored, if the same text has come before. `key` is its digest.
inline std::optional<Id> add_received(Transaction& to, const std::string& peer, const sit::Header& header,
                                      const std::string& key, const std::string& text) {
  if (to.value<int>("SELECT 1 FROM mcc_messages WHERE outgoing = 0 AND key = ? AND text = ?", key, text)) {
    return std::nullopt;
  }
  return to.insert("INSERT INTO mcc_messages VALUES (NULL, 0, ?, ?, ?, ?, ?, ?, NULL, NULL, NULL, ?)", peer,
                   header.sit, header.number, header.original_number, to.now(), key, text);
}

/// With its step in the story. `text` is given only for a message that the other console numbered.
inline void add_sent(Transaction& to, const Order& order, const std::string& key, std::int64_t sequence,
                     const std::optional<std::string>& text, const std::string& who) {
  const Id id = to.insert("INSERT INTO mcc_messages VALUES (NULL, 1, ?, ?, ?, ?, ?, ?, ?, ?, NULL, ?)",
                          order.destination, sit::header_of(order.message).sit, number_of(sequence),
                          number_of(order.repeats), to.now(), key, sequence, order.hex_id, text);
  add_event(to, {.alert_id = order.alert_id, .rule = order.rule, .text = order.reason, .who = who},
            order.hex_id, id);
}

inline std::optional<StoredMessage> message(const Reader& from, Id message_id) {
  return first_of(
      from.rows<StoredMessage, Id, bool, Text, int, int, int, UtcTime, std::optional<UtcTime>, Text>(
          "SELECT m.id, outgoing, peer, sit, number, repeat_of, time_ns, coalesce(m.delivered_ns, "
          "o.delivered_ns), "
          "coalesce(m.text, o.text) FROM mcc_messages m LEFT JOIN outbox o "
          "ON m.text IS NULL AND o.destination = m.peer AND o.sequence = m.sequence WHERE m.id = ?",
          message_id));
}

/// The id of a message that went out, the hex ID that it was about, and the number that it bore.
inline auto find_sent(const Reader& from, const std::string& peer, std::int64_t sequence) {
  return first_of(
      from.tuples<Id, Text, int>("SELECT id, hex_id, number FROM mcc_messages WHERE outgoing = 1 AND peer = "
                                 "? AND sequence = ? ORDER BY id DESC",
                                 peer, sequence));
}

/// Gives a waiting letter another number, which `draft` bears.
inline void renumber_sent(Transaction& to, const drivers::outbox::Letter& letter, int number,
                          const drivers::outbox::Draft& draft) {
  to.run("UPDATE outbox SET name = ?, text = ? WHERE destination = ? AND sequence = ?", draft.name,
         draft.text, letter.destination, letter.sequence);
  to.run(
      "UPDATE mcc_messages SET number = ? WHERE outgoing = 1 AND peer = ? AND sequence = ? AND text IS NULL",
      number, letter.destination, letter.sequence);
}

inline bool is_waiting(const Reader& from, const std::string& peer, std::int64_t sequence) {
  return from
      .value<int>("SELECT 1 FROM outbox WHERE destination = ? AND sequence = ? AND delivered_ns IS NULL",
                  peer, sequence)
      .has_value();
}

/// The sequence number, id, SIT number and hex ID of each waiting message about a beacon, after `sequence`.
inline auto waiting_distress(const Reader& from, const std::string& peer, std::int64_t sequence) {
  return from.tuples<std::int64_t, Id, int, Text>(
      "SELECT o.sequence, id, sit, hex_id FROM outbox o INDEXED BY outbox_waiting CROSS JOIN mcc_messages m "
      "ON outgoing = 1 AND peer = destination AND m.sequence = o.sequence AND m.text IS NULL "
      "WHERE destination = ? AND o.delivered_ns IS NULL AND o.sequence > ? AND hex_id != '' ORDER BY "
      "o.sequence LIMIT 200",
      peer, sequence);
}

inline std::optional<UtcTime> last_sent(const Reader& from, const std::string& peer) {
  return from.value<UtcTime>(
      "SELECT time_ns FROM mcc_messages WHERE outgoing = 1 AND peer = ? ORDER BY sequence DESC LIMIT 1",
      peer);
}

/// Small things that outlast a restart, such as the last number from each sender. Empty if never set.
inline std::string variable(const Reader& from, const std::string& name) {
  return from.value<Text>("SELECT value FROM mcc_state WHERE name = ?", name).value_or("");
}

inline void set_variable(Transaction& to, const std::string& name, const std::string& value) {
  to.run("INSERT OR REPLACE INTO mcc_state VALUES (?, ?)", name, value);
}

}  // namespace sarlut::mcc::store
