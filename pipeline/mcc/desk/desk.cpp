// What operators do. Each action is first written as a record, which both consoles then apply.

#include <fmt/format.h>

#include <algorithm>

#include "calibration/base/text.hpp"
#include "pipeline/mcc/store/store.hpp"
#include "pipeline/sit/reader.hpp"
#include "pipeline/sit/text.hpp"

namespace sarlut::mcc {
namespace {

constexpr std::size_t longest_remark = 2000;

std::string required_text(std::string_view text, std::string_view name) {
  std::string checked = checked_text(text, name, longest_remark);
  if (checked.empty()) {
    throw std::invalid_argument(fmt::format("{} is missing", name));
  }
  return checked;
}

Form plain_record(Core& core, const char* action, const std::string& who) {
  return {{"action", action},
          {"who", checked_text(who, "the operator's name", 200)},
          {"time", time_field(core.now())}};
}

void carry_out(Core& core, const Form& record, const std::vector<Outgoing>& outgoing = {}) {
  apply_action(core, record);
  core.settle(record, outgoing);
}

BeaconTest test_in(const drivers::sqlite::Statement& row) {
  const Form form = decode_form(row.get<std::string>(1));
  const auto hex_ids = split(field(form, "hex_ids"), ',');
  return {row.get<std::int64_t>(0), field(form, "purpose"),           field(form, "description"),
          field(form, "place"),     field(form, "contact"),           time_in(form, "start"),
          time_in(form, "end"),     {hex_ids.begin(), hex_ids.end()}, !field(form, "short_notice").empty(),
          field(form, "who")};
}

void apply_to_test(Core& core, const Form& record) {
  const bool cancel = field(record, "action") == "cancel_test";
  const std::string& hex_ids = field(record, "hex_ids");
  if (cancel) {
    core.database.run("DELETE FROM mcc_tests WHERE start_ns = ? AND end_ns = ? AND hex_ids = ?",
                      time_in(record, "start"), time_in(record, "end"), hex_ids);
  } else {
    core.database.run("INSERT INTO mcc_tests VALUES (NULL, ?, ?, ?, ?)", time_in(record, "start"),
                      time_in(record, "end"), hex_ids, encode_form(record));
  }
  const std::string text = cancel
                               ? "its test is cancelled"
                               : fmt::format("a test is scheduled{}: {}",
                                             field(record, "short_notice").empty() ? "" : " at short notice",
                                             field(record, "purpose"));
  for (const std::string_view hex_id : split(hex_ids, ',')) {
    core.note({0, time_in(record, "time"), "T3", text, field(record, "who")}, std::string(hex_id));
  }
}

/// Returns the rule and the text for the story.
std::pair<std::string, std::string> apply_to_alert(Core& core, const Form& record, Track& track) {
  const std::string& action = field(record, "action");
  const std::string& who = field(record, "who");
  Alert& alert = track.alert;
  if (action == "acknowledge") {
    alert.acknowledged_by = who.empty() ? "operator" : who;
    return {"", "acknowledged"};
  }
  if (action == "note") {
    return {"", field(record, "text")};
  }
  if (action == "suppress" || action == "resume") {
    alert.suppressed = action == "suppress";
    return {alert.ship_security ? "S3" : "",
            fmt::format("messages are {}: {}", alert.suppressed ? "stopped" : "resumed",
                        field(record, "reason"))};
  }
  if (action == "forward") {
    const std::string& destination = field(record, "destination");
    for (auto* names : {&alert.told, &track.chosen, &track.inquiring}) {
      std::erase(*names, destination);
    }
    alert.told.push_back(destination);
    track.chosen.push_back(destination);
    return {"", destination + " follows the alert from now on"};
  }
  if (action == "end") {
    alert.ended = true;
    return {"E1", "not heard in three suitable passes"};
  }
  if (action == "outcome") {
    alert.closed = true;
    // M3: a correction leaves the beacon in the report of the day on which it was first listed.
    core.database.run(
        "INSERT INTO mcc_outcomes VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8) "
        "ON CONFLICT DO UPDATE SET centre = ?2, result = ?3, cause = ?4, case_number = ?5, who = ?7",
        alert.id, field(record, "centre"), field(record, "result"), field(record, "cause"),
        field(record, "case_number"), time_in(record, "time"), who,
        find_registration(core.database, alert.hex_id).has_value());
    return {"M5", fmt::format("{} closes its inquiry: {} {}", field(record, "centre"),
                              field(record, "result"), field(record, "cause"))};
  }
  core.database.run("INSERT OR REPLACE INTO mcc_event_forms VALUES (?, ?)", alert.id,
                    field(record, "fields"));
  return {"M6", "the event report is saved"};
}

}  // namespace

Form action_record(Core& core, const char* action, std::int64_t alert_id, const std::string& who) {
  const Alert alert = Core::track(core.database, alert_id).alert;
  Form record = plain_record(core, action, who);
  record.insert({{"hex_id", alert.hex_id}, {"heard", time_field(alert.first_heard)}});
  return record;
}

void apply_action(Core& core, const Form& record) {
  const std::string& action = field(record, "action");
  if (action == "register") {
    apply_registration(core, record);
  } else if (action == "test" || action == "cancel_test") {
    apply_to_test(core, record);
  } else if (const auto id = core.database.value<std::int64_t>(
                 "SELECT id FROM mcc_alerts WHERE hex_id = ?1 AND ?2 BETWEEN first_ns AND last_ns ORDER BY "
                 "first_ns DESC, id DESC",
                 field(record, "hex_id"), time_in(record, "heard"))) {
    Track track = Core::track(core.database, *id);
    const auto [rule, text] = apply_to_alert(core, record, track);
    core.save(track);
    core.note({*id, time_in(record, "time"), rule, text, field(record, "who")}, track.alert.hex_id);
  }
}

std::vector<Outgoing> repeats_of(Core& core, const Destination& destination, int first, int last) {
  constexpr int most = 1000;
  const auto is_number = [](int number) { return number >= 1 && number <= sit::last_message_number; };
  const auto steps = [](int from, int to) {
    return (to - from + sit::last_message_number) % sit::last_message_number;
  };
  if (!is_number(first) || !is_number(last) || steps(first, last) >= most) {
    throw std::invalid_argument(
        fmt::format("give at most {} message numbers, from 1 to 99999, the first one first", most));
  }
  const std::int64_t latest = core.outbox.last_sequence(destination.name);
  std::vector<Outgoing> outgoing;
  for (int index = 0, number = first; index <= steps(first, last);
       ++index, number = sit::next_message_number(number)) {
    const std::int64_t sequence = latest - steps(number, number_of(latest));
    auto row = core.database.query(
        "SELECT coalesce(m.text, o.text), m.hex_id, (SELECT max(id) FROM mcc_alerts a WHERE a.hex_id = "
        "m.hex_id) "
        "FROM mcc_messages m LEFT JOIN outbox o ON o.destination = m.peer AND o.sequence = m.sequence "
        "WHERE m.outgoing = 1 AND m.peer = ? AND m.sequence = ? ORDER BY m.id DESC",
        destination.name, sequence);
    if (!row.step()) {
      throw std::invalid_argument(fmt::format("no message {:05} has gone to {}", number, destination.name));
    }
    outgoing.push_back({{destination.name, "L2", fmt::format("message {:05} is asked for again", number),
                         sit::read_message(row.get<std::string>(0))},
                        row.get<std::int64_t>(2),
                        row.get<std::string>(1),
                        sequence});
  }
  return outgoing;
}

std::vector<Outgoing> to_everyone(const Settings& settings, int sit_number, const std::string& text,
                                  const char* rule, const std::string& reason) {
  std::vector<Outgoing> outgoing;
  for (const Destination& destination : settings.destinations) {
    if ((destination.role == Role::mcc) == (sit_number == sit::system_status)) {
      outgoing.push_back(
          {{destination.name, rule, reason, sit::Narrative{.header = {.sit = sit_number}, .text = text}}});
    }
  }
  return outgoing;
}

std::optional<BeaconTest> find_test(drivers::sqlite::Database& from, const std::string& hex_id,
                                    UtcTime time) {
  auto row = from.query(
      "SELECT id, fields FROM mcc_tests WHERE end_ns >= ?1 AND start_ns <= ?1 AND instr(hex_ids, ?2)", time,
      hex_id.substr(0, 15));
  return !hex_id.empty() && row.step() ? std::optional(test_in(row)) : std::nullopt;
}

void Service::acknowledge(std::int64_t alert_id, const std::string& who) {
  Core::Change change(*core_);
  carry_out(*core_, action_record(*core_, "acknowledge", alert_id, who));
  change.commit();
}

void Service::annotate(std::int64_t alert_id, const std::string& text, const std::string& who) {
  Core::Change change(*core_);
  Form record = action_record(*core_, "note", alert_id, who);
  record["text"] = required_text(text, "the note");
  carry_out(*core_, record);
  change.commit();
}

void Service::acknowledge_alarm(std::int64_t alarm_id, const std::string& who) {
  const std::string name = required_text(who, "the operator's name");
  Core::Change change(*core_);
  if (core_->database.run("UPDATE mcc_alarms SET acknowledged_by = ? WHERE id = ?", name, alarm_id) == 0) {
    throw std::invalid_argument(fmt::format("there is no alarm {}", alarm_id));
  }
  core_->note({.text = fmt::format("alarm {} is acknowledged", alarm_id), .who = name}, "");
  change.commit();
}

void Service::forward(std::int64_t alert_id, const std::string& destination, const std::string& who) {
  const Destination& chosen = named_destination(settings(), destination);
  Core::Change change(*core_);
  const Track track = Core::track(core_->database, alert_id);
  std::vector<Outgoing> outgoing;
  for (Order& order :
       forward_alert(track, chosen, core_->facts(track.alert.hex_id, track.alert.last_heard))) {
    outgoing.push_back({std::move(order), alert_id, track.alert.hex_id});
  }
  Form record = action_record(*core_, "forward", alert_id, who);
  record["destination"] = chosen.name;
  carry_out(*core_, record, outgoing);
  change.commit();
}

void Service::resend(const std::string& destination, int first, int last, const std::string& who) {
  Core::Change change(*core_);
  core_->settle(plain_record(*core_, "send", who),
                repeats_of(*core_, named_destination(settings(), destination), first, last));
  change.commit();
}

void Service::suppress(std::int64_t alert_id, bool suppressed, const std::string& reason,
                       const std::string& who) {
  Core::Change change(*core_);
  Form record = action_record(*core_, suppressed ? "suppress" : "resume", alert_id, who);
  record["reason"] =
      suppressed ? required_text(reason, "the reason") : checked_text(reason, "the reason", longest_remark);
  carry_out(*core_, record);
  change.commit();
}

void Service::send_narrative(int sit_number, const std::vector<std::string>& destinations,
                             const std::string& text, const std::string& who) {
  constexpr std::size_t longest = 15'000;
  if (sit_number != sit::free_text && sit_number != sit::system_status) {
    throw std::invalid_argument("an operator writes SIT 915 or SIT 605");
  }
  if (text.size() > longest || sit::teleprinter_line(text).empty()) {
    throw std::invalid_argument(fmt::format("the text must have from 1 to {} bytes", longest));
  }
  const std::string reason = "an operator's message";
  std::vector<Outgoing> outgoing;
  outgoing.reserve(destinations.size());
  for (const std::string& name : destinations) {
    outgoing.push_back({{named_destination(settings(), name).name, "", reason,
                         sit::Narrative{.header = {.sit = sit_number}, .text = text}}});
  }
  Core::Change change(*core_);
  core_->settle(plain_record(*core_, "send", who),
                destinations.empty() ? to_everyone(settings(), sit_number, text, "L4", reason) : outgoing);
  change.commit();
}

std::int64_t Service::schedule_test(BeaconTest test, const std::string& who) {
  constexpr std::size_t most_beacons = 1000;
  if (test.hex_ids.empty() || test.hex_ids.size() > most_beacons) {
    throw std::invalid_argument(fmt::format("a test has from 1 to {} beacons", most_beacons));
  }
  for (std::string& hex_id : test.hex_ids) {
    hex_id = checked_identity(hex_id).identity.hex_id;
  }
  if (test.end <= test.start || test.end < core_->now()) {
    throw std::invalid_argument("a test must end after it starts, and in the future");
  }
  const bool many = test.hex_ids.size() > 4;
  const bool too_soon = test.start - core_->now() < std::chrono::days(many ? 30 : 1);
  if (too_soon && !test.short_notice) {
    throw std::invalid_argument(many ? "a test of more than four beacons needs 30 days' notice"
                                     : "a test needs 24 hours' notice");
  }
  Form record = plain_record(*core_, "test", who);
  record.insert({{"purpose", required_text(test.purpose, "the purpose")},
                 {"description", required_text(test.description, "the description")},
                 {"place", required_text(test.place, "the place")},
                 {"contact", required_text(test.contact, "the contact")},
                 {"start", time_field(test.start)},
                 {"end", time_field(test.end)},
                 {"hex_ids", fmt::format("{}", fmt::join(test.hex_ids, ","))},
                 {"short_notice", too_soon ? "1" : ""}});
  Core::Change change(*core_);
  carry_out(*core_, record);
  const std::int64_t id = core_->database.value<std::int64_t>("SELECT max(id) FROM mcc_tests").value();
  change.commit();
  return id;
}

void Service::cancel_test(std::int64_t test_id, const std::string& who) {
  Core::Change change(*core_);
  const auto fields =
      core_->database.value<std::string>("SELECT fields FROM mcc_tests WHERE id = ?", test_id);
  if (!fields) {
    throw std::invalid_argument(fmt::format("there is no test {}", test_id));
  }
  const Form test = decode_form(*fields);
  Form record = plain_record(*core_, "cancel_test", who);
  for (const char* name : {"start", "end", "hex_ids"}) {
    record[name] = field(test, name);
  }
  carry_out(*core_, record);
  change.commit();
}

std::vector<BeaconTest> Service::tests() const {
  return core_->read([this](drivers::sqlite::Database& database) {
    std::vector<BeaconTest> all;
    for (auto row = database.query("SELECT id, fields FROM mcc_tests WHERE end_ns >= ? ORDER BY start_ns",
                                   core_->now());
         row.step();) {
      all.push_back(test_in(row));
    }
    return all;
  });
}

}  // namespace sarlut::mcc
