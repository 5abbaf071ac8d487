#include "pipeline/mcc/dispatch/dispatch.hpp"

#include <fmt/core.h>

#include <random>
#include <utility>

#include "pipeline/mcc/rules/wording.hpp"
#include "pipeline/mcc/store/alerts.hpp"
#include "pipeline/mcc/store/pairing.hpp"
#include "pipeline/sit/reader.hpp"
#include "pipeline/sit/text.hpp"

namespace sarlut::mcc {
namespace {

std::string unique_stamp() {
  thread_local std::random_device device;
  return fmt::format("{:08x}{:08x}", device(), device());
}

void mark_repeat(sit::Narrative& message, const Order& order, Language language) {
  const bool english = language == Language::english;
  if (order.repeats != 0) {
    message.text.insert(0, fmt::format("{} {:05}\n", english ? "REPEAT OF MESSAGE" : "REPETICAO DA MENSAGEM",
                                       number_of(order.repeats)));
  } else if (order.may_repeat) {
    message.text.insert(0, english ? "POSSIBLE REPEAT AFTER A CHANGE OF CONSOLE\n"
                                   : "POSSIVEL REPETICAO APOS TROCA DE CONSOLE\n");
  }
}

constexpr std::int64_t reserve_step = 30'000;

/// The letter that bears the number in the message's header.
drivers::outbox::Draft as_letter(sit::Message message, bool about_a_beacon, const Settings& settings,
                                 const Destination& destination) {
  const sit::Header& header = sit::header_of(message);
  auto* narrative = std::get_if<sit::Narrative>(&message);
  if (narrative != nullptr) {
    set_number_in_text(*narrative);
  }
  const std::string name = fmt::format("{}_{}_{:05}.TXT", settings.name, destination.name, header.number);
  if (destination.aftn.empty()) {
    return {name, sit::write_message(message, destination.line_ending)};
  }
  const bool distress = narrative == nullptr || about_a_beacon;
  return {name,
          sit::in_aftn_envelope(sit::write_message(message, sit::LineEnding::cr_cr_lf),
                                {settings.aftn, destination.aftn, distress, header.number, header.sent})};
}

drivers::outbox::Draft compose(const Order& order, const Settings& settings, const Destination& destination,
                               int number, UtcTime now) {
  sit::Message message = order.message;
  sit::Header& header = sit::header_of(message);
  header = {number, number_of(order.repeats), settings.code, now, header.sit, destination.code};
  if (auto* narrative = std::get_if<sit::Narrative>(&message)) {
    mark_repeat(*narrative, order, destination.language);
  }
  return as_letter(std::move(message), !order.hex_id.empty(), settings, destination);
}

/// Returns what the other console must know of the letter.
FieldMap post(Transaction& to, const Settings& settings, const Order& order, const std::string& key,
              const std::string& who) {
  const Destination& destination = settings.named_destination(order.destination);
  std::string text;
  const std::int64_t sequence = to.outbox().post(destination.name, to.now(), [&](std::int64_t next) {
    drivers::outbox::Draft draft = compose(order, settings, destination, number_of(next), to.now());
    text = draft.text;
    return draft;
  });
  store::add_sent(to, order, key, sequence, std::nullopt, who);
  to.announce(destination.name);
  return {{"destination", destination.name}, {"sequence", std::to_string(sequence)},
          {"hex_id", order.hex_id},          {"rule", order.rule},
          {"reason", order.reason},          {"text", text}};
}

}  // namespace

FieldMap record_of(Action action, FieldMap fields) {
  fields["action"] = name_of(action);
  return fields;
}

FieldMap signed_record(Action action, UtcTime time, const std::string& who, FieldMap fields) {
  fields.insert({{"who", checked_text(who, "the operator's name", 200)}, {"time", time_field(time)}});
  return record_of(action, std::move(fields));
}

Action action_of(const FieldMap& record) { return parse_name<Action>(field(record, "action")); }

std::string digest_of(std::string_view text) {
  std::uint64_t hash = 0xCBF29CE484222325;  // FNV-1a
  for (const unsigned char byte : text) {
    hash = (hash ^ byte) * 0x100000001B3;
  }
  return fmt::format("{:016x}", hash);
}

void dispatch(Transaction& to, const Settings& settings, FieldMap record, const std::vector<Order>& orders) {
  if (!orders.empty() && store::standing_by(to)) {
    throw std::invalid_argument("this console is standing by; send it from the one on duty");
  }
  dispatch(to, settings, unique_stamp(), std::move(record), orders);
}

void dispatch(Transaction& to, const Settings& settings, const std::string& key, FieldMap record,
              const std::vector<Order>& orders) {
  const bool on_duty = !store::standing_by(to);
  std::vector<FieldMap> letters;
  for (const Order& order : orders) {
    if (on_duty) {
      letters.push_back(post(to, settings, order, key, field(record, "who")));
    } else {
      store::hold(to, key, "", order);
    }
  }
  if (record.empty() || store::flag(to, store::Flag::paired) != true) {
    return;
  }
  // The server limits the size of a record, so many letters go ahead in records of their own.
  constexpr std::size_t part_bytes = 150'000;
  const FieldMap head{{"version", "1"},
                      {"key", key},
                      {"stamp", unique_stamp()},
                      {"on_duty", on_duty ? "1" : ""},
                      {"of", record.at("action")},
                      {"who", field(record, "who")}};
  FieldMap part = head;
  std::size_t bytes = 0;
  for (std::size_t index = 0; index < letters.size(); ++index) {
    bytes += (part[fmt::format("letter {:05}", index)] = encode_fields(letters[index])).size();
    if (bytes > part_bytes) {
      store::add_record(to, std::exchange(part, head));
      bytes = 0;
    }
  }
  record.merge(part);
  store::add_record(to, record);
}

void set_duty(Transaction& to, Duty duty) {
  store::set_flag(to, store::Flag::paired, duty != Duty::alone);
  store::set_flag(to, store::Flag::backup, duty == Duty::backup);
}

void use_reserve_number(Transaction& to, const Settings& settings, const std::string& destination,
                        std::int64_t sequence) {
  if (!store::is_waiting(to, destination, sequence)) {
    return;
  }
  const drivers::outbox::Letter letter = to.outbox().find(destination, sequence).value();
  sit::Message message = sit::read_message(letter.text);
  int& number = sit::header_of(message).number;
  if (number != number_of(sequence)) {
    return;
  }
  number = number_of(sequence + reserve_step * (store::flag(to, store::Flag::backup) == true ? 2 : 1));
  const auto sent = store::find_sent(to, destination, sequence);
  store::renumber_sent(to, letter, number,
                       as_letter(message, sent && !std::get<Text>(*sent).empty(), settings,
                                 settings.named_destination(destination)));
}

std::vector<Order> about(const Alert& alert, std::vector<Order> orders) {
  for (Order& order : orders) {
    order.alert_id = alert.id;
    order.hex_id = alert.hex_id;
  }
  return orders;
}

std::vector<Order> repeats_of(const Reader& from, const Destination& destination, int first, int last) {
  constexpr int most = 1000;
  const auto is_number = [](int number) { return number >= 1 && number <= sit::last_message_number; };
  const auto steps = [](int start, int end) {
    return (end - start + sit::last_message_number) % sit::last_message_number;
  };
  if (!is_number(first) || !is_number(last) || steps(first, last) >= most) {
    throw std::invalid_argument(
        fmt::format("give at most {} message numbers, from 1 to 99999, the first one first", most));
  }
  const std::int64_t latest = from.last_sequence(destination.name);
  std::vector<Order> orders;
  for (int index = 0, number = first; index <= steps(first, last);
       ++index, number = sit::next_message_number(number)) {
    // The number is a message's own or a reserve number, and the latest message that bore it is meant.
    std::optional<std::tuple<Id, Text, int>> sent;
    for (const std::int64_t step : {std::int64_t{0}, reserve_step, 2 * reserve_step}) {
      const auto found =
          store::find_sent(from, destination.name, latest - steps(number, number_of(latest + step)));
      if (found && (step == 0 || std::get<int>(*found) == number) && (!sent || *found > *sent)) {
        sent = found;
      }
    }
    if (!sent) {
      throw std::invalid_argument(fmt::format("no message {:05} has gone to {}", number, destination.name));
    }
    const auto& [message_id, hex_id, borne] = *sent;
    orders.push_back({destination.name, "L2", fmt::format("message {:05} is asked for again", number),
                      sit::read_message(store::message(from, message_id).value().text),
                      store::latest_alert(from, hex_id), hex_id, borne});
  }
  return orders;
}

std::vector<Order> to_everyone(const Settings& settings, int sit_number, const std::string& text,
                               const char* rule, const std::string& reason) {
  std::vector<Order> orders;
  for (const Destination& destination : settings.destinations) {
    if ((destination.role == Role::mcc) == (sit_number == sit::system_status)) {
      orders.push_back(
          {destination.name, rule, reason, sit::Narrative{.header = {.sit = sit_number}, .text = text}});
    }
  }
  return orders;
}

}  // namespace sarlut::mcc
