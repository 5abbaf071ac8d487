#include "pipeline/mcc/failover/replication.hpp"

#include <utility>

#include "pipeline/mcc/desk/desk.hpp"
#include "pipeline/mcc/registry/registry.hpp"
#include "pipeline/mcc/store/alarms.hpp"
#include "pipeline/mcc/store/alerts.hpp"
#include "pipeline/mcc/store/parcels.hpp"
#include "pipeline/sit/reader.hpp"

namespace sarlut::mcc {
namespace {

/// `repeats` of each is the sequence number that the other console gave it.
std::vector<Order> letters_in(const Reader& from, const Settings& settings, const FieldMap& record) {
  std::vector<Order> letters;
  for (const auto& [name, value] : record) {
    if (name.starts_with("letter ")) {
      const FieldMap letter = decode_fields(value);
      const std::string& hex_id = field(letter, "hex_id");
      letters.push_back({settings.named_destination(field(letter, "destination")).name, field(letter, "rule"),
                         field(letter, "reason"), sit::read_message(field(letter, "text")),
                         store::latest_alert(from, hex_id), hex_id,
                         parse_integer(field(letter, "sequence")).value_or(0)});
    }
  }
  return letters;
}

}  // namespace

void follow_record(Transaction& to, const Settings& settings, Intake& intake, const std::string& text) {
  const FieldMap record = decode_fields(text);
  if (field(record, "version") != "1") {
    throw std::invalid_argument("it is from a later version of sarlut");
  }
  if (!store::mark_followed(to, digest_of(encode_fields(record)))) {
    return;
  }
  if (record.contains("alarm")) {
    store::follow_alarm(to, record);
    return;
  }
  if (record.contains("parcel")) {
    store::follow_parcel(to, record);
    return;
  }
  const Action action = action_of(record);
  const std::string& key = field(record, "key");
  if (action == Action::takeover) {
    store::set_flag(to, store::Flag::standing_by, true);
    store::set_flag(to, store::Flag::other_was_last, true);
    // The other console now sends what we had not delivered. We hold it until it has arrived.
    for (const Destination& destination : settings.destinations) {
      store::hold_waiting(to, destination.name);
    }
    return;
  }
  // Its numbers are reserved first, because taking in the operation may post messages of our own.
  for (const Order& letter : letters_in(to, settings, record)) {
    to.outbox().continue_after(letter.destination, letter.repeats);
    use_reserve_number(to, settings, letter.destination, letter.repeats);
  }
  if (action == Action::input) {
    intake.ingest(to, {field(record, "text"), field(record, "from")}, Source::other_console);
  } else if (action == Action::registration) {
    apply_registration(to, record);
  } else {
    follow_action(to, record);
  }
  // Read again, since the alert that they are about may be new.
  std::vector<Order> letters = letters_in(to, settings, record);
  if (!store::standing_by(to)) {
    // The other console wrote this record before we took over, and may not have delivered its letters, so we
    // repeat them. Those of an incoming message need no repeat: our own rules have just answered it (L10).
    if (parse_name<Action>(field(record, "of")) != Action::input && !letters.empty()) {
      dispatch(to, settings, key, record_of(Action::send), letters);
    }
    return;
  }
  for (Order& letter : letters) {
    store::hold(to, key, field(record, "stamp"), letter);
    const std::int64_t sequence =
        std::exchange(letter.repeats, sit::header_of(letter.message).original_number);
    store::add_sent(to, letter, key, sequence, sit::write_message(letter.message), field(record, "who"));
  }
  // With the operation's last record, its numbered letters replace those that our own rules wrote.
  if (action != Action::more_letters && !field(record, "on_duty").empty()) {
    store::drop_held_except(to, key, field(record, "stamp"));
  }
}

bool let_go_delivered(Transaction& to, const FieldMap& delivered) {
  bool any = false;
  for (const auto& [destination, last] : delivered) {
    any = store::drop_delivered(to, destination, parse_integer(last).value_or(0)) || any;
  }
  return any;
}

void take_duty(Transaction& to, const Settings& settings, const std::string& notice) {
  store::set_flag(to, store::Flag::standing_by, false);
  store::set_flag(to, store::Flag::other_was_last, false);
  dispatch(to, settings, record_of(Action::takeover));
  if (!notice.empty()) {
    std::vector<Order> notices =
        to_everyone(settings, sit::system_status, notice, "L6", "a change of console");
    std::ranges::move(to_everyone(settings, sit::free_text, notice, "L4", "a change of console"),
                      std::back_inserter(notices));
    dispatch(to, settings, record_of(Action::send), notices);
    store::add_alarm(to, AlarmKind::failover, notice);
  }
  std::vector<std::string> keys;  // In the order of their operations.
  std::map<std::string, std::vector<Order>> operations;
  for (const auto& [key, destination, sequence, hex_id, rule, reason, text] : store::take_held(to)) {
    if (operations.try_emplace(key).second) {
      keys.push_back(key);
    }
    if (settings.destination(destination) != nullptr) {
      operations[key].push_back({destination, rule, reason, sit::read_message(text),
                                 store::latest_alert(to, hex_id), hex_id, sequence, true});
    }
  }
  for (const std::string& key : keys) {
    dispatch(to, settings, key, record_of(Action::send), operations[key]);
  }
}

}  // namespace sarlut::mcc
