#include "pipeline/mcc/desk/desk.hpp"

#include <fmt/format.h>

#include "pipeline/mcc/model/forms.hpp"
#include "pipeline/mcc/registry/registry.hpp"
#include "pipeline/mcc/rules/life.hpp"
#include "pipeline/mcc/store/alarms.hpp"
#include "pipeline/mcc/store/alerts.hpp"
#include "pipeline/mcc/store/beacons.hpp"
#include "pipeline/sit/text.hpp"

namespace sarlut::mcc {
namespace {

constexpr std::size_t longest_remark = 2000;

std::string required_text(std::string_view text, std::string_view name) {
  std::string checked = checked_lines(text, name, longest_remark);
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

void add_scheduled_test(Transaction& to, const FieldMap& record) {
  store::add_test(to, record);
  log_for_test(
      to, record,
      fmt::format("a test is scheduled{}: {}",
                  field(record, "short_notice").empty() ? "" : " at short notice", field(record, "purpose")));
}

void call_off(Transaction& to, Id test_id, const FieldMap& record) {
  store::call_off_test(to, test_id);
  log_for_test(to, record, "its test is cancelled");
}

void require_seen(const Alert& alert, std::optional<int> news_count) {
  if (news_count && *news_count != alert.news_count) {
    throw std::invalid_argument("there is news of this alert that was not on the screen; read it first");
  }
}

/// Whether the operator's last sending was the same, a moment ago: a double click, or a request made twice.
bool is_doubled(Transaction& to, const std::string& who, const std::string& what) {
  const std::string name = "last sent by " + who;
  const FieldMap last = decode_fields(store::variable(to, name).empty() ? "{}" : store::variable(to, name));
  store::set_variable(to, name, encode_fields({{"what", digest_of(what)}, {"time", time_field(to.now())}}));
  return field(last, "what") == digest_of(what) &&
         std::chrono::abs(to.now() - time_in(last, "time")) < std::chrono::seconds(5);
}

/// The other console may have read news from the stream before it reads of an action that came first.
bool has_later_news(const Alert& alert, const FieldMap& record) {
  return alert.news_count > parse_integer(field(record, "news")).value_or(alert.news_count);
}

/// Takes over who has been told from the console that told them.
void adopt_catching_up(AlertState& state, AlertState told) {
  state.alert.told = std::move(told.alert.told);
  state.inquiring = std::move(told.inquiring);
  state.country_notified = told.country_notified;
  state.found_abroad = told.found_abroad;
  state.withheld.clear();
  advance(state.alert, Happening::all_posted);
}

/// Returns the rule and the text for the story.
std::pair<std::string, std::string> apply_to_alert(Transaction& to, const FieldMap& record,
                                                   AlertState& state) {
  const std::string& who = field(record, "who");
  Alert& alert = state.alert;
  switch (const Action action = action_of(record)) {
    case Action::acknowledge:
      if (!has_later_news(alert, record)) {
        advance(alert, Happening::acknowledgement, who);
      }
      return {"", "acknowledged"};
    case Action::note:
      return {"", field(record, "text")};
    case Action::suppress:
    case Action::resume:
      advance(alert, action == Action::suppress ? Happening::suppression : Happening::resumption);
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
      state.missed_passes = passes_for_the_end;
      advance(alert, Happening::signal_ended);
      return {"E1", "not heard in three suitable passes"};
    case Action::catch_up:
      if (!has_later_news(alert, record)) {
        adopt_catching_up(state, decode_state(field(record, "state")));
      }
      return {"R2", "the centres are brought up to date"};
    case Action::outcome: {
      const Outcome outcome{field(record, "centre"), parse_name<InquiryResult>(field(record, "result")),
                            field(record, "cause"),  field(record, "case_number"),
                            time_in(record, "time"), who};
      // News that came between must be seen on this console too, so the alert stays open for it.
      if (!has_later_news(alert, record)) {
        advance(alert, Happening::outcome);
      }
      store::save_inquiry(to, {alert.id, store::registration(to, alert.hex_id).has_value(), outcome});
      return {"M5", fmt::format("{} closes its inquiry: {} {}", outcome.centre, name_of(outcome.result),
                                cause_in_words(outcome.cause))};
    }
    case Action::event_form:
      store::save_event_form(to, alert.id, decode_fields(field(record, "fields")));
      return {"M6", "the event report is saved"};
    default:
      throw std::invalid_argument(name_of(action) + " is no action on an alert");
  }
}

void apply_action(Transaction& to, const FieldMap& record, AlertState state) {
  const auto [rule, text] = apply_to_alert(to, record, state);
  store::save_alert(to, state);
  store::add_event(to, {state.alert.id, time_in(record, "time"), rule, text, field(record, "who")},
                   state.alert.hex_id);
}

}  // namespace

void follow_action(Transaction& to, const FieldMap& record) {
  const Action action = action_of(record);
  if (action == Action::test) {
    add_scheduled_test(to, record);
  } else if (action == Action::cancel_test) {
    if (const auto test = store::test_like(to, record)) {
      call_off(to, test->id, record);
    }
  } else if (const auto id = store::find_alert(to, field(record, "hex_id"), field(record, "origin"),
                                               time_in(record, "heard"))) {
    apply_action(to, record, store::load_alert(to, *id));
  }
}

void act_on_alert(Transaction& to, const Settings& settings, Id alert_id, FieldMap record,
                  std::vector<Order> orders) {
  const AlertState state = store::load_alert(to, alert_id);
  const Alert& alert = state.alert;
  record.insert({{"hex_id", alert.hex_id},
                 {"origin", state.origin},
                 {"heard", time_field(alert.first_heard)},
                 {"news", std::to_string(alert.news_count)}});
  apply_action(to, record, state);
  dispatch(to, settings, std::move(record), about(alert, std::move(orders)));
}

void catch_up_alert(Transaction& to, const Settings& settings, FactFinder& facts, Id alert_id) {
  AlertState state = store::load_alert(to, alert_id);
  if (!must_catch_up(state.alert) || store::standing_by(to)) {
    return;
  }
  std::vector<Order> orders = catch_up(state, facts.about(to, state.alert.hex_id, state.latest_time));
  act_on_alert(to, settings, alert_id,
               signed_record(Action::catch_up, to.now(), "", {{"state", encode_state(state)}}),
               std::move(orders));
}

void Desk::acknowledge(const std::vector<Seen>& alerts, const std::string& who) {
  Transaction to(store_);
  for (const auto& [alert_id, news_count] : alerts) {
    const Alert alert = store::load_alert(to, alert_id).alert;
    require_seen(alert, news_count);
    if (alert.acknowledged_by.empty()) {
      act_on_alert(to, settings_, alert_id, signed_record(Action::acknowledge, to.now(), who));
    }
  }
  to.commit();
}

void Desk::annotate(Id alert_id, const std::string& text, const std::string& who) {
  Transaction to(store_);
  act_on_alert(to, settings_, alert_id,
               signed_record(Action::note, to.now(), who, {{"text", required_text(text, "the note")}}));
  to.commit();
}

void Desk::suppress(Id alert_id, bool suppressed, const std::string& reason, const std::string& who) {
  const std::string text =
      suppressed ? required_text(reason, "the reason") : checked_lines(reason, "the reason", longest_remark);
  Transaction to(store_);
  if (store::load_alert(to, alert_id).alert.suppressed == suppressed) {
    return;
  }
  act_on_alert(
      to, settings_, alert_id,
      signed_record(suppressed ? Action::suppress : Action::resume, to.now(), who, {{"reason", text}}));
  catch_up_alert(to, settings_, facts_, alert_id);
  to.commit();
}

void Desk::record_outcome(Id alert_id, Outcome outcome, const std::string& who,
                          std::optional<int> news_count) {
  outcome.cause = to_upper(trim(outcome.cause));
  if (outcome.result == InquiryResult::false_alert
          ? std::ranges::count(false_alert_causes, outcome.cause) == 0
          : !outcome.cause.empty()) {
    throw std::invalid_argument(fmt::format("a false alert, and no other, has a cause. {}", causes_in_words));
  }
  Transaction to(store_);
  require_seen(store::load_alert(to, alert_id).alert, news_count);
  act_on_alert(to, settings_, alert_id,
               signed_record(Action::outcome, to.now(), who,
                             {{"centre", settings_.named_destination(outcome.centre).name},
                              {"result", name_of(outcome.result)},
                              {"cause", outcome.cause},
                              {"case_number", checked_text(outcome.case_number, "the case number", 100)}}));
  to.commit();
}

void Desk::save_event_form(Id alert_id, const FieldMap& fields, const std::string& who) {
  Transaction to(store_);
  FieldMap saved = store::event_form(to, alert_id);
  for (const auto& [name, typed] : fields) {
    const auto& choices = form_field(event_report_fields(), "the event report", name).choices;
    const std::string text =
        name == "narrative" ? checked_lines(typed, name, 20'000) : checked_text(typed, name, 300);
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

bool Desk::forward(Id alert_id, const std::string& destination, const std::string& who) {
  const Destination& chosen = settings_.named_destination(destination);
  Transaction to(store_);
  const AlertState state = store::load_alert(to, alert_id);
  if (is_doubled(to, who, fmt::format("forward {} {} {}", alert_id, state.alert.news_count, chosen.name))) {
    return false;
  }
  act_on_alert(to, settings_, alert_id,
               signed_record(Action::forward, to.now(), who, {{"destination", chosen.name}}),
               forward_alert(state, chosen, facts_.about(to, state.alert.hex_id, state.latest_time)));
  to.commit();
  return true;
}

void Desk::acknowledge_alarm(Id alarm_id, const std::string& who) {
  const std::string name = required_text(who, "the operator's name");
  Transaction to(store_);
  if (store::acknowledge_alarm(to, alarm_id, name)) {
    store::add_event(to, {.text = fmt::format("alarm {} is acknowledged", alarm_id), .who = name});
    to.commit();
  }
}

bool Desk::resend(const std::string& destination, int first, int last, const std::string& who) {
  const Destination& chosen = settings_.named_destination(destination);
  Transaction to(store_);
  if (is_doubled(to, who, fmt::format("resend {} {} {}", chosen.name, first, last))) {
    return false;
  }
  dispatch(to, settings_, signed_record(Action::send, to.now(), who), repeats_of(to, chosen, first, last));
  to.commit();
  return true;
}

bool Desk::send_narrative(int sit_number, const std::vector<std::string>& destinations,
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
  if (is_doubled(to, who, fmt::format("send {} {} {}", sit_number, fmt::join(destinations, ","), text))) {
    return false;
  }
  dispatch(to, settings_, signed_record(Action::send, to.now(), who),
           destinations.empty() ? to_everyone(settings_, sit_number, text, "L4", reason) : orders);
  to.commit();
  return true;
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
  add_scheduled_test(to, record);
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
  FieldMap record = signed_record(Action::cancel_test, to.now(), who, test_identity(*test));
  record.insert({{"purpose", test->purpose}, {"place", test->place}});
  call_off(to, test_id, record);
  dispatch(to, settings_, record);
  to.commit();
}

}  // namespace sarlut::mcc
