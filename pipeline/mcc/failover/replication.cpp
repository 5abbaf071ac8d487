#include "pipeline/mcc/failover/replication.hpp"

#include <algorithm>
#include <utility>

#include "calibration/base/text.hpp"
#include "pipeline/sit/reader.hpp"

namespace sarlut::mcc {
namespace {

std::int64_t latest_alert(Core& core, const std::string& hex_id) {
  return core.database.value<std::int64_t>("SELECT max(id) FROM mcc_alerts WHERE hex_id = ?", hex_id)
      .value_or(0);
}

/// The other console has taken over, so our waiting letters are its to send. We hold them until it says so.
void withdraw_waiting(Core& core) {
  for (const Destination& destination : core.settings.destinations) {
    while (const auto letter = core.outbox.first_waiting(destination.name)) {
      core.database.run(
          "INSERT INTO mcc_held SELECT NULL, key, '', peer, 0, hex_id, 'L10', 'it was waiting at a change of "
          "console', ?3 "
          "FROM mcc_messages WHERE outgoing = 1 AND peer = ?1 AND sequence = ?2 AND text IS NULL",
          destination.name, letter->sequence, letter->text);
      core.database.run(
          "UPDATE mcc_messages SET text = ?3 WHERE outgoing = 1 AND peer = ?1 AND sequence = ?2 AND text IS "
          "NULL",
          destination.name, letter->sequence, letter->text);
      core.outbox.mark_delivered(destination.name, letter->sequence);
    }
  }
}

std::vector<Outgoing> letters_in(Core& core, const Form& record) {
  std::vector<Outgoing> letters;
  for (const auto& [name, value] : record) {
    if (name.starts_with("letter ")) {
      const Form letter = decode_form(value);
      const std::string& hex_id = field(letter, "hex_id");
      letters.push_back(
          {{named_destination(core.settings, field(letter, "destination")).name, field(letter, "rule"),
            field(letter, "reason"), sit::read_message(field(letter, "text"))},
           latest_alert(core, hex_id),
           hex_id,
           parse_integer(field(letter, "sequence")).value_or(0)});
    }
  }
  return letters;
}

}  // namespace

void follow_record(Core& core, const std::string& text) {
  const Form record = decode_form(text);
  if (field(record, "version") != "1") {
    throw std::invalid_argument("it is from a later version of sarlut");
  }
  if (core.database.run("INSERT OR IGNORE INTO mcc_followed VALUES (?)", digest_of(text)) == 0) {
    return;
  }
  const std::string& action = field(record, "action");
  const std::string& key = field(record, "key");
  if (action == "takeover") {
    core.set_state("standing_by", "1");
    core.set_state("other_was_last", "1");
    withdraw_waiting(core);
    return;
  }
  // First, so that the numbers are taken before the message below can lead to others.
  for (const Outgoing& letter : letters_in(core, record)) {
    core.outbox.continue_after(letter.order.destination, letter.repeats);
  }
  if (action == "input") {
    take_input(core, {field(record, "text"), field(record, "from")}, Source::other_console);
  } else {
    apply_action(core, record);
  }
  std::vector<Outgoing> letters = letters_in(core, record);
  if (!core.standing_by()) {
    // These are its last deeds before we took over. We have drawn our own conclusions from an incoming
    // message.
    if (field(record, "of") != "input" && !letters.empty()) {
      core.settle(key, {{"action", "send"}}, letters);
    }
    return;
  }
  for (Outgoing& letter : letters) {
    core.hold(key, field(record, "stamp"), letter);
    const std::int64_t sequence =
        std::exchange(letter.repeats, sit::header_of(letter.order.message).original_number);
    core.keep_sent(letter, key, sequence, sit::write_message(letter.order.message), field(record, "who"));
  }
  if (!action.empty() && !field(record, "on_duty").empty()) {
    core.database.run("DELETE FROM mcc_held WHERE key = ? AND stamp != ?", key, field(record, "stamp"));
  }
}

Form delivered_so_far(Core& core) {
  return core.read([&](drivers::sqlite::Database& database) {
    Form delivered;
    // One statement, so that a letter posted meanwhile is not taken for delivered.
    for (auto row = database.query(
             "SELECT destination, coalesce((SELECT min(sequence) - 1 FROM outbox o INDEXED BY outbox_waiting "
             "WHERE o.destination = c.destination AND delivered_ns IS NULL), last_sequence) FROM "
             "outbox_counters c "
             "WHERE (SELECT value FROM mcc_state WHERE name = 'other_was_last') = '0'");
         row.step();) {
      delivered[row.get<std::string>(0)] = row.get<std::string>(1);
    }
    return delivered;
  });
}

bool let_go_delivered(Core& core, const Form& delivered) {
  std::int64_t count = 0;
  for (const auto& [destination, text] : delivered) {
    const std::int64_t last = parse_integer(text).value_or(0);
    core.database.run(
        "UPDATE mcc_messages SET delivered_ns = ?3 WHERE outgoing = 1 AND peer = ?1 AND sequence IN "
        "(SELECT sequence FROM mcc_held WHERE destination = ?1 AND stamp != '' AND sequence <= ?2)",
        destination, last, core.now());
    count += core.database.run("DELETE FROM mcc_held WHERE destination = ? AND stamp != '' AND sequence <= ?",
                               destination, last);
  }
  return count > 0;
}

void take_duty(Core& core, const std::string& notice) {
  core.set_state("standing_by", "0");
  core.set_state("other_was_last", "0");
  core.settle({{"action", "takeover"}});
  std::vector<std::pair<std::string, std::vector<Outgoing>>> operations;
  std::map<std::string, std::size_t> places;
  for (auto row = core.database.query(
           "SELECT key, destination, rule, reason, text, hex_id, sequence FROM mcc_held ORDER BY id");
       row.step();) {
    const auto [place, is_new] = places.try_emplace(row.get<std::string>(0), operations.size());
    if (is_new) {
      operations.emplace_back(place->first, std::vector<Outgoing>());
    }
    const auto hex_id = row.get<std::string>(5);
    if (core.settings.destination(row.get<std::string>(1)) != nullptr) {
      operations[place->second].second.push_back(
          {{row.get<std::string>(1), row.get<std::string>(2), row.get<std::string>(3),
            sit::read_message(row.get<std::string>(4))},
           latest_alert(core, hex_id),
           hex_id,
           row.get<std::int64_t>(6),
           true});
    }
  }
  core.database.run("DELETE FROM mcc_held");
  if (!notice.empty()) {
    std::vector<Outgoing> notices =
        to_everyone(core.settings, sit::system_status, notice, "L6", "a change of console");
    std::ranges::move(to_everyone(core.settings, sit::free_text, notice, "L4", "a change of console"),
                      std::back_inserter(notices));
    core.settle({{"action", "send"}}, notices);
    core.alarm("failover", notice);
  }
  for (const auto& [key, outgoing] : operations) {
    core.settle(key, {{"action", "send"}}, outgoing);
  }
}

}  // namespace sarlut::mcc
