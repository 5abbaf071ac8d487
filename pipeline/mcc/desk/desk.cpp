#include "pipeline/mcc/desk/desk.hpp"

#include <fmt/format.h>

#include "pipeline/mcc/model/forms.hpp"
#include "pipeline/mcc/registry/registry.hpp"
#include "pipeline/mcc/store/alerts.hpp"
#include "pipeline/mcc/store/beacons.hpp"
#include "pipeline/mcc/store/messages.hpp"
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

/// The fields that tell one test from another on both consoles.
FieldMap test_identity(const BeaconTest& test) {
  return {{"start", time_field(test.start)},
          {"end", time_field(test.end)},
          {"hex_ids", fmt::format("{}", fmt::join(test.hex_ids, ","))}};
}

void log_for_test(Transaction& to, const FieldMap& record, const std::string& text) {
  for (const std::string_view hex_id : split(field(record, "hex_ids"), ',')) {
    store::add_event(to, {0, time_in(record, "time"), "T3", text, field(record, "who")}, std::string(hex_id));
  }
}

/// Returns the rule and the text for the story.
std::pair<std::string, std::string> apply_to_alert(Transaction& to, const FieldMap& record,
                                                   AlertState& state) {
  const std::string& who = field(record, "who");
  Alert& alert = state.alert;
  switch (const Action action = action_of(record)) {
    case Action::acknowledge:
      alert.acknowledged_by = who.empty() ? "operator" : who;
      return {"", "acknowledged"};
    case Action::note:
      return {"", field(record, "text")};
    case Action::suppress:
    case Action::resume:
      alert.suppressed = action == Action::suppress;
      return {alert.ship_security ? "S3" : "",
              fmt::format("messages are {}: {}", alert.suppressed ? "stopped" : "resumed",
                          field(record, "reason"))};
    case Action::forward: {
      const std::string& destination = field(record, "destination");
      for (auto* names : {&alert.told, &state.chosen, &state.inquiring}) {
        std::erase(*names, destination);
      }
      alert.told.push_back(destination);
      state.chosen.push_back(destination);
      return {"", destination + " follows the alert from now on"};
    }
    case Action::end:
      alert.ended = true;
      return {"E1", "not heard in three suitable passes"};
    case Action::outcome: {
      const Outcome outcome{field(record, "centre"), parse_name<InquiryResult>(field(record, "result")),
                            field(record, "cause"),  field(record, "case_number"),
                            time_in(record, "time"), who};
      alert.closed = true;
      store::save_inquiry(to, {alert.id, store::registration(to, alert.hex_id).has_value(), outcome});
      return {"M5", fmt::format("{} closes its inquiry: {} {}", outcome.centre, name_of(outcome.result),
                                outcome.cause)};
    }
    case Action::event_form:
      store::save_event_form(to, alert.id, decode_fields(field(record, "fields")));
      return {"M6", "the event report is saved"};
    default:
      throw std::invalid_argument(name_of(action) + " is no action on an alert");
  }
}

}  // namespace

void apply_action(Transaction& to, const FieldMap& record) {
  const Action action = action_of(record);
  if (action == Action::test) {
    store::add_test(to, record);
    log_for_test(to, record,
                 fmt::format("a test is scheduled{}: {}",
                             field(record, "short_notice").empty() ? "" : " at short notice",
                             field(record, "purpose")));
  } else if (action == Action::cancel_test) {
    store::remove_test(to, record);
    log_for_test(to, record, "its test is cancelled");
  } else if (const auto id = store::alert_heard_at(to, field(record, "hex_id"), time_in(record, "heard"))) {
    AlertState state = store::load_alert(to, *id);
    const auto [rule, text] = apply_to_alert(to, record, state);
    store::save_alert(to, state);
    store::add_event(to, {*id, time_in(record, "time"), rule, text, field(record, "who")},
                     state.alert.hex_id);
  }
}

void act_on_alert(Transaction& to, const Settings& settings, Id alert_id, FieldMap record,
                  std::vector<Order> orders) {
  const Alert alert = store::load_alert(to, alert_id).alert;
  record.insert({{"hex_id", alert.hex_id}, {"heard", time_field(alert.first_heard)}});
  apply_action(to, record);
  dispatch(to, settings, std::move(record), about(alert, std::move(orders)));
}

void Desk::act(Action action, Id alert_id, const std::string& who, FieldMap fields) {
  Transaction to(store_);
  act_on_alert(to, settings_, alert_id, signed_record(action, to.now(), who, std::move(fields)));
  to.commit();
}

void Desk::acknowledge(Id alert_id, const std::string& who) { act(Action::acknowledge, alert_id, who); }

void Desk::annotate(Id alert_id, const std::string& text, const std::string& who) {
  act(Action::note, alert_id, who, {{"text", required_text(text, "the note")}});
}

void Desk::suppress(Id alert_id, bool suppressed, const std::string& reason, const std::string& who) {
  const std::string text =
      suppressed ? required_text(reason, "the reason") : checked_text(reason, "the reason", longest_remark);
  act(suppressed ? Action::suppress : Action::resume, alert_id, who, {{"reason", text}});
}

void Desk::record_outcome(Id alert_id, Outcome outcome, const std::string& who) {
  outcome.cause = to_upper(trim(outcome.cause));
  if (outcome.result == InquiryResult::false_alert
          ? std::ranges::count(false_alert_causes, outcome.cause) == 0
          : !outcome.cause.empty()) {
    throw std::invalid_argument(fmt::format("a false alert, and no other, has a cause. {}", causes_in_words));
  }
  act(Action::outcome, alert_id, who,
      {{"centre", settings_.named_destination(outcome.centre).name},
       {"result", name_of(outcome.result)},
       {"cause", outcome.cause},
       {"case_number", checked_text(outcome.case_number, "the case number", 100)}});
}

void Desk::save_event_form(Id alert_id, const FieldMap& fields, const std::string& who) {
  Transaction to(store_);
  FieldMap saved = store::event_form(to, alert_id);
  for (const auto& [name, typed] : fields) {
    const auto& choices = form_field(event_report_fields(), "the event report", name).choices;
    const std::string text = checked_text(typed, name, name == "narrative" ? 20'000 : 300);
    if (!text.empty() && !choices.empty() && std::ranges::count(choices, text) == 0) {
      throw std::invalid_argument(fmt::format("{} is one of {}", name, fmt::join(choices, ",")));
    }
    saved[name] = text;
  }
  std::erase_if(saved, [](const auto& entry) { return entry.second.empty(); });
  act_on_alert(to, settings_, alert_id,
               signed_record(Action::event_form, to.now(), who, {{"fields", encode_fields(saved)}}));
  to.commit();
}

void Desk::forward(Id alert_id, const std::string& destination, const std::string& who) {
  const Destination& chosen = settings_.named_destination(destination);
  Transaction to(store_);
  const AlertState state = store::load_alert(to, alert_id);
  act_on_alert(to, settings_, alert_id,
               signed_record(Action::forward, to.now(), who, {{"destination", chosen.name}}),
               forward_alert(state, chosen, facts_.about(to, state.alert.hex_id, state.alert.last_heard)));
  to.commit();
}

void Desk::acknowledge_alarm(Id alarm_id, const std::string& who) {
  const std::string name = required_text(who, "the operator's name");
  Transaction to(store_);
  if (!store::acknowledge_alarm(to, alarm_id, name)) {
    throw std::invalid_argument(fmt::format("there is no alarm {}", alarm_id));
  }
  store::add_event(to, {.text = fmt::format("alarm {} is acknowledged", alarm_id), .who = name});
  to.commit();
}

void Desk::resend(const std::string& destination, int first, int last, const std::string& who) {
  Transaction to(store_);
  dispatch(to, settings_, signed_record(Action::send, to.now(), who),
           repeats_of(to, settings_.named_destination(destination), first, last));
  to.commit();
}

void Desk::send_narrative(int sit_number, const std::vector<std::string>& destinations,
                          const std::string& text, const std::string& who) {
  constexpr std::size_t longest = 15'000;
  if (sit_number != sit::free_text && sit_number != sit::system_status) {
    throw std::invalid_argument("an operator writes SIT 915 or SIT 605");
  }
  if (text.size() > longest || sit::teleprinter_line(text).empty()) {
    throw std::invalid_argument(fmt::format("the text must have from 1 to {} bytes", longest));
  }
  const std::string reason = "an operator's message";
  std::vector<Order> orders;
  for (const std::string& name : destinations) {
    orders.push_back({settings_.named_destination(name).name, "", reason,
                      sit::Narrative{.header = {.sit = sit_number}, .text = text}});
  }
  Transaction to(store_);
  dispatch(to, settings_, signed_record(Action::send, to.now(), who),
           destinations.empty() ? to_everyone(settings_, sit_number, text, "L4", reason) : orders);
  to.commit();
}

Id Desk::schedule_test(BeaconTest test, const std::string& who) {
  constexpr std::size_t most_beacons = 1000;
  if (test.hex_ids.empty() || test.hex_ids.size() > most_beacons) {
    throw std::invalid_argument(fmt::format("a test has from 1 to {} beacons", most_beacons));
  }
  for (std::string& hex_id : test.hex_ids) {
    hex_id = checked_identity(hex_id).identity.hex_id;
  }
  if (test.end <= test.start || test.end < store_.now()) {
    throw std::invalid_argument("a test must end after it starts, and in the future");
  }
  const bool many = test.hex_ids.size() > 4;
  const bool too_soon = test.start - store_.now() < std::chrono::days(many ? 30 : 1);
  if (too_soon && !test.short_notice) {
    throw std::invalid_argument(many ? "a test of more than four beacons needs 30 days' notice"
                                     : "a test needs 24 hours' notice");
  }
  FieldMap record = signed_record(Action::test, store_.now(), who, test_identity(test));
  record.insert({{"purpose", required_text(test.purpose, "the purpose")},
                 {"description", required_text(test.description, "the description")},
                 {"place", required_text(test.place, "the place")},
                 {"contact", required_text(test.contact, "the contact")},
                 {"short_notice", too_soon ? "1" : ""}});
  Transaction to(store_);
  apply_action(to, record);
  dispatch(to, settings_, record);
  const Id id = store::latest_test(to);
  to.commit();
  return id;
}

void Desk::cancel_test(Id test_id, const std::string& who) {
  Transaction to(store_);
  const std::optional<BeaconTest> test = store::test(to, test_id);
  if (!test) {
    throw std::invalid_argument(fmt::format("there is no test {}", test_id));
  }
  const FieldMap record = signed_record(Action::cancel_test, to.now(), who, test_identity(*test));
  apply_action(to, record);
  dispatch(to, settings_, record);
  to.commit();
}

}  // namespace sarlut::mcc
