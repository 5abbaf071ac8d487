#include "pipeline/mcc/rules/rules.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "pipeline/mcc/rules/life.hpp"
#include "pipeline/mcc/rules/router.hpp"
#include "pipeline/mcc/rules/wording.hpp"
#include "pipeline/sit/reader.hpp"

namespace sarlut::mcc {
namespace {

std::vector<Fix> positions_in(const Detection& detection) {
  std::vector<Fix> places = detection.fixes;
  if (detection.encoded) {
    places.push_back(*detection.encoded);
  }
  return places;
}

/// Where the beacon may be, by this detection and what is resolved.
std::vector<Fix> candidates(const Alert& alert, const Detection& detection, const Verdict& verdict) {
  std::vector<Fix> places = positions_in(detection);
  if (!alert.resolved) {
    return places.empty() ? alert.positions : places;
  }
  if (!verdict.contradicts_resolved) {
    places.clear();
  }
  places.insert(places.begin(), *alert.resolved);
  return places;
}

Order alert_order(const Router::Recipient& recipient, const AlertText& text, const Facts& facts) {
  const Alert& alert = text.alert;
  Order order{recipient.destination->name, recipient.rule, recipient.reason};
  if (recipient.destination->role != Role::mcc) {
    order.message = sit_185(text, *recipient.destination, recipient.region, facts);
    return order;
  }
  Subject subject = alert.status == Status::conflict ? Subject::conflict : Subject::incident;
  subject = alert.resolved ? Subject::resolved : subject;
  order.message = relayed(text.detection, subject, alert.resolved, facts.settings.match_km);
  return order;
}

Order notice_order(const Destination& destination, const char* rule, const std::string& reason,
                   NoticeText notice, const Alert& alert) {
  return {destination.name, rule, reason, sit_915(notice, alert, destination.language)};
}

Order registry_order(const Destination& destination, const char* rule, const Facts& facts) {
  return {destination.name, rule, "the beacon's registry data",
          registry_message(*facts.registration, destination)};
}

Order cancelled_registration_order(const Destination& destination, const Alert& alert) {
  return notice_order(destination, "R6", "the beacon's registration is cancelled",
                      NoticeText::registration_cancelled, alert);
}

/// What our registry and another country's hold. A centre that comes back to an alert may still have an entry
/// that was cancelled while it was away.
void add_registry_orders(const AlertState& state, const Destination& destination, const Facts& facts,
                         std::vector<Order>& orders) {
  if (facts.registration) {
    orders.push_back(registry_order(destination, "R6", facts));
  } else if (facts.registration_cancelled >= state.alert.first_heard && destination.role != Role::mcc) {
    orders.push_back(cancelled_registration_order(destination, state.alert));
  }
  if (!state.foreign_registry.empty() && destination.role != Role::mcc) {
    orders.push_back({destination.name, "R6", "registry data from abroad",
                      sit::Narrative{.text = state.foreign_registry}});
  }
}

/// Null unless the registration names one.
const Destination* home_centre(const Facts& facts) {
  return facts.registration ? facts.settings.destination(field(facts.registration->fields, "home_centre"))
                            : nullptr;
}

/// For an unlocated beacon: its registry data go to its home centre (R8), or all hear that there are none
/// (R9).
void tell_of_registry(const Alert& alert, const Facts& facts, std::vector<Order>& orders) {
  const Destination* home = home_centre(facts);
  for (const Destination& destination : facts.settings.destinations) {
    const bool at_home = home != nullptr ? &destination == home : destination.role == Role::arcc;
    if (!facts.registration && destination.role != Role::mcc) {
      orders.push_back(
          notice_order(destination, "R9", "the beacon is not registered", NoticeText::not_registered, alert));
    } else if (facts.registration && (alert.is_epirb() ? destination.role == Role::mrcc : at_home)) {
      orders.push_back(registry_order(destination, "R8", facts));
    }
  }
}

/// Turns the news of one detection into orders, and notes who has been told.
class OrderWriter {
 public:
  OrderWriter(Decision& decision, const Detection& detection, const Verdict& verdict, const Facts& facts)
      : decision_(decision),
        state_(*decision.state),
        alert_(state_.alert),
        facts_(facts),
        text_{alert_, detection, verdict, positions_in(detection)},
        sender_(facts.settings.destination(sit::header_of(detection.single).sender)),
        router_(facts) {}

  void run() {
    const std::vector<Fix> places = candidates(alert_, text_.detection, text_.verdict);
    if (alert_.ship_security) {
      router_.add_ship_security(places, alert_.country_code);
    } else if (places.empty()) {
      router_.add_unlocated(alert_.country_code);
    } else {
      router_.add_located(places, alert_.is_epirb());
    }
    if (alert_.resolved || text_.verdict.replaces_solution) {
      alert_.regions.clear();
    }
    for (const std::string& region : router_.regions) {
      add_once(alert_.regions, region);
    }
    if (alert_.suppressed) {
      decision_.text += "; nothing is sent, as an operator has stopped the messages";
      return;
    }
    const bool unlocated = places.empty() && !alert_.ship_security;
    const bool first = alert_.told.empty();
    make_sure_of_a_recipient();
    if (!unlocated) {
      end_inquiries();
    }
    send_alerts(unlocated);
    if (unlocated && first) {
      tell_of_registry(alert_, facts_, decision_.orders);
    }
    notify_country();
  }

 private:
  /// An MCC that sends us a position takes it to be ours, so handing it back would tell nobody.
  void make_sure_of_a_recipient() {
    const bool none = std::ranges::all_of(router_.recipients,
                                          [this](const auto& one) { return one.destination == sender_; });
    if (!none || text_.detection.subject == Subject::country ||
        (!alert_.told.empty() && !router_.recipients.empty())) {
      return;
    }
    decision_.alarm =
        fmt::format("no centre answers for beacon {}; forward its alert by hand", alert_.hex_id);
    router_.add_all(alert_.ship_security ? Role::mrcc : Role::arcc, "R5", "no other centre can be told");
  }

  void end_inquiries() {
    for (const std::string& name : std::exchange(state_.inquiring, {})) {
      const Destination* destination = facts_.settings.destination(name);
      if (destination == nullptr || destination->role == Role::mcc) {
        continue;
      }
      if (!router_.has(name)) {
        std::erase(alert_.told, name);
        decision_.orders.push_back(notice_order(*destination, "R11",
                                                "the beacon is located, and not in its region",
                                                NoticeText::stop_inquiry, alert_));
      } else {
        owed_registry_.push_back(name);
      }
    }
  }

  void send_alerts(bool unlocated) {
    const std::size_t concerned = router_.recipients.size();
    for (const std::string& name : alert_.told) {
      router_.add(facts_.settings.destination(name), "R2", "it was told of this beacon before");
    }
    for (std::size_t index = 0; index < router_.recipients.size(); ++index) {
      const Router::Recipient& recipient = router_.recipients[index];
      const Destination& destination = *recipient.destination;
      if (&destination == sender_ && destination.role == Role::mcc) {
        continue;
      }
      decision_.orders.push_back(alert_order(recipient, text_, facts_));
      const bool is_new = !lists(alert_.told, destination.name) || lists(owed_registry_, destination.name);
      if (is_new && !unlocated && destination.role != Role::mcc) {
        add_registry_orders(state_, destination, facts_, decision_.orders);
      }
      add_once(alert_.told, destination.name);
      if (unlocated && !lists(state_.chosen, destination.name)) {
        add_once(state_.inquiring, destination.name);
      }
      // A centre that had only the mirror image now knows that the beacon is elsewhere, and hears no more.
      if (index >= concerned && alert_.resolved && !lists(state_.chosen, destination.name)) {
        std::erase(alert_.told, destination.name);
      }
    }
  }

  void notify_country() {
    const Destination* mcc = router_.mcc_for(alert_.country_code);
    if (state_.country_notified || router_.regions.empty() || !alert_.valid || alert_.ship_security ||
        facts_.settings.is_own_country(alert_.country_code) || mcc == nullptr) {
      return;
    }
    state_.country_notified = true;
    decision_.orders.push_back(
        {mcc->name, "R12", fmt::format("a beacon of country {} is in our service area", alert_.country_code),
         relayed(text_.detection, Subject::country, alert_.resolved, facts_.settings.match_km)});
  }

  Decision& decision_;
  AlertState& state_;
  Alert& alert_;
  const Facts& facts_;
  AlertText text_;
  const Destination* sender_;
  Router router_;
  std::vector<std::string> owed_registry_;
};

/// Another MCC has located one of our beacons, so the centre at its home is told (R12).
void take_notification(Decision& decision, const Detection& detection, const Facts& facts) {
  AlertState& state = *decision.state;
  const Alert& alert = state.alert;
  if (alert.suppressed || std::exchange(state.found_abroad, true)) {
    return;
  }
  Router router(facts);
  const std::string reason = "another MCC has found the beacon in its service area";
  if (!facts.settings.is_own_country(alert.country_code)) {
    const Destination* mcc = router.mcc_for(alert.country_code);
    if (mcc != nullptr && mcc->code != sit::header_of(detection.single).sender) {
      decision.orders.push_back(
          {mcc->name, "R12", reason,
           relayed(detection, Subject::country, alert.resolved, facts.settings.match_km)});
      return;
    }
  }
  router.add(home_centre(facts), "R12", reason);
  if (alert.is_epirb() || alert.ship_security) {
    router.add_maritime({}, "R12", reason);
  }
  if (router.recipients.empty()) {
    router.add_all(Role::arcc, "R12", reason);
  }
  const Verdict verdict;
  for (const Router::Recipient& recipient : router.recipients) {
    decision.orders.push_back(
        alert_order(recipient, {alert, detection, verdict, positions_in(detection), true}, facts));
    if (!lists(alert.told, recipient.destination->name)) {
      add_registry_orders(state, *recipient.destination, facts, decision.orders);
      state.alert.told.push_back(recipient.destination->name);
    }
  }
  const Destination* sender = facts.settings.destination(sit::header_of(detection.single).sender);
  if (sender != nullptr && facts.registration) {
    decision.orders.push_back(registry_order(*sender, "R6", facts));
  }
}

/// To each rescue centre that follows the alert, unless it is suppressed. `write` gives the text in a
/// language.
std::vector<Order> tell_followers(const Alert& alert, const Settings& settings, const char* rule,
                                  const std::string& reason, const auto& write) {
  std::vector<Order> orders;
  for (const std::string& name : alert.told) {
    const Destination* destination = settings.destination(name);
    if (destination != nullptr && destination->role != Role::mcc && !alert.suppressed) {
      orders.push_back({name, rule, reason, write(destination->language)});
    }
  }
  return orders;
}

AlertState new_state(const Detection& detection, const Facts& facts) {
  const UtcTime heard = std::min(detection.heard, facts.now);
  return {.alert = {.hex_id = detection.hex_id,
                    .beacon_type = detection.valid ? detection.identity.beacon_type : "unknown",
                    .country_code = detection.identity.country_code,
                    .valid = detection.valid,
                    .ship_security = detection.identity.ship_security,
                    .test = facts.test.has_value(),
                    .first_heard = heard,
                    .last_heard = heard},
          .latest_time = detection.time,
          .first_heard_by_meo = detection.is_meo()};
}

/// Why a detection raises no alert, if it does not.
std::optional<Decision> without_alert(const Detection& detection, const Facts& facts) {
  if (detection.self_test) {
    return Decision{.rule = "T1", .text = "a self-test raises no alert"};
  }
  if (!detection.valid && detection.fixes.empty()) {
    return Decision{.rule = "Q6", .text = "the beacon message has too many errors, and there is no position"};
  }
  if (detection.identity.purpose != beacon::Purpose::distress && !facts.test) {
    return Decision{.rule = "T5", .text = "a test or system beacon is logged, and not sent"};
  }
  return std::nullopt;
}

/// `detection` is the beacon's cancellation.
std::vector<Order> cancellation_orders(const Alert& alert, const Detection& detection,
                                       const Settings& settings) {
  const std::string reason = "the beacon cancels its alert";
  std::vector<Order> orders =
      tell_followers(alert, settings, "E1", reason, std::bind_front(sit_915, NoticeText::cancelled, alert));
  for (const Destination& destination : settings.destinations) {
    if (destination.role == Role::mcc && lists(alert.told, destination.name) &&
        destination.code != sit::header_of(detection.single).sender) {
      orders.push_back(
          {destination.name, "E1", reason, relayed(detection, Subject::incident, std::nullopt, 0.0)});
    }
  }
  return orders;
}

std::string as_stored(const Detection& detection) {
  return sit::write_message(detection.single, sit::LineEnding::lf);
}

Detection from_stored(const std::string& text) { return detections_of(sit::read_message(text)).at(0); }

/// Keeps a suppressed alert's news for `catch_up`.
void withhold(AlertState& state, const Detection& detection) {
  constexpr std::size_t most = 20;
  if (state.withheld.size() >= most) {
    state.withheld.erase(state.withheld.begin());
  }
  state.withheld.push_back(as_stored(detection));
}

void move_last_heard(AlertState& state, const Detection& detection, UtcTime now) {
  state.latest_time = std::max(state.latest_time, detection.time);
  state.alert.last_heard = std::max(state.alert.last_heard, std::min(detection.heard, now));
}

Decision cancelled(AlertState state, const Detection& detection, const Facts& facts) {
  Decision decision{.rule = "E1", .text = "the beacon cancels its alert"};
  Alert& alert = state.alert;
  if (!state.cancelled && detection.time >= alert.last_heard) {
    state.cancelled = true;
    move_last_heard(state, detection, facts.now);
    advance(alert, Happening::signal_ended);
    if (!alert.closed) {
      advance(alert, Happening::news);
    }
    if (alert.suppressed) {
      withhold(state, detection);
    } else {
      decision.orders = cancellation_orders(alert, detection, facts.settings);
    }
  }
  decision.state = std::move(state);
  return decision;
}

/// An uncorrectable message proves no identity, so only the same bits from the same place are one beacon
/// (Q6).
bool is_same_source(const AlertState& state, const Detection& detection, const Settings& settings) {
  return state.alert.message == detection.message &&
         std::ranges::any_of(state.alert.positions, [&](const Fix& held) {
           return std::ranges::any_of(
               detection.fixes, [&](const Fix& fix) { return distance_km(held, fix) <= settings.match_km; });
         });
}

/// Whether the detection is one more report of what the alert knows, and no sign of later life.
bool is_known_to(AlertState state, const Detection& detection, const Settings& settings) {
  // Two stations' solutions of one pass differ a little in their TCA.
  const std::chrono::seconds slack(detection.fixes.size() == 2 ? 30 : 0);
  return detection.time <= state.latest_time + slack && !merge(state, detection, settings).news &&
         (detection.subject != Subject::country || state.found_abroad);
}

/// Whether a detection belongs to this activation of its beacon, and not to a new one.
bool belongs_to(const AlertState& state, const Detection& detection, const Facts& facts) {
  const Alert& alert = state.alert;
  const double span_s = facts.settings.forget_after_h * 3600.0;
  if (alert.valid != detection.valid || seconds_between(detection.time, alert.first_heard) > span_s ||
      seconds_between(state.latest_time, detection.time) > span_s ||
      (!alert.valid && !is_same_source(state, detection, facts.settings))) {
    return false;
  }
  if (detection.identity.cancellation) {
    return true;
  }
  // A real alert takes what is heard during a test too, and stays real. A test's alert takes nothing else.
  return alert.closed ? is_known_to(state, detection, facts.settings) : !alert.test || facts.test;
}

/// What a new alert says of the one before it, to which the detection does not belong.
Remark remark_after(const std::optional<AlertState>& former, const Facts& facts) {
  if (!former || !former->alert.valid || facts.test) {
    return Remark::none;
  }
  if (former->alert.test) {
    return Remark::after_test;
  }
  return former->alert.closed ? Remark::after_outcome : Remark::none;
}

/// Takes in the latest detection so far. That the beacon is alive can be news by itself.
void take_latest(AlertState& state, const Detection& detection, const Facts& facts, Verdict& verdict) {
  Alert& alert = state.alert;
  const auto is_news = [&](const char* rule, const char* text, Remark remark) {
    verdict = verdict.news ? verdict : Verdict{rule, text, true, alert.resolved.has_value()};
    verdict.remark = verdict.remark == Remark::none ? remark : verdict.remark;
  };
  alert.message = detection.message;
  alert.frequency_hz = detection.frequency_hz ? detection.frequency_hz : alert.frequency_hz;
  state.missed_passes = 0;
  move_last_heard(state, detection, facts.now);
  if (std::exchange(state.last_in_test, facts.test.has_value()) && !facts.test) {
    is_news("T3", "heard after its scheduled test", Remark::after_test);
  }
  if (alert.ended) {
    is_news("E1", "heard again after its end", Remark::heard_again);
    state.cancelled = false;
    advance(alert, Happening::signal_returned);
  }
}

/// Follows older news of an alert that is over, which by itself would read as that of a live beacon.
std::vector<Order> ending_orders(const AlertState& state, const Settings& settings) {
  if (state.cancelled) {
    return tell_followers(state.alert, settings, "E1", "the beacon has cancelled its alert",
                          std::bind_front(sit_915, NoticeText::cancelled, state.alert));
  }
  return state.alert.ended && state.missed_passes >= passes_for_the_end ? end_of_signal(state, settings)
                                                                        : std::vector<Order>();
}

/// Sends the withheld detections as the alert now stands. Once it is resolved, the last tells it all.
void send_withheld(Decision& decision, const Facts& facts) {
  AlertState& state = *decision.state;
  const Alert& alert = state.alert;
  std::vector<Detection> detections;
  std::optional<Detection> cancellation;
  for (const std::string& text : std::exchange(state.withheld, {})) {
    if (Detection detection = from_stored(text); detection.identity.cancellation) {
      cancellation = std::move(detection);
    } else {
      detections.push_back(std::move(detection));
    }
  }
  for (const Detection& detection : detections) {
    const std::vector<Fix> places = positions_in(detection);
    const bool is_last = &detection == &detections.back();
    if (is_last || (!alert.resolved && !places.empty())) {
      const Verdict verdict{.contradicts_resolved =
                                alert.resolved && std::ranges::none_of(places, [&](const Fix& place) {
                                  return distance_km(place, *alert.resolved) <= facts.settings.match_km;
                                })};
      OrderWriter(decision, detection, verdict, facts).run();
    }
    if (detection.subject == Subject::country) {
      take_notification(decision, detection, facts);
    }
  }
  std::vector<Order> ending = state.cancelled && cancellation
                                  ? cancellation_orders(alert, *cancellation, facts.settings)
                                  : ending_orders(state, facts.settings);
  std::ranges::move(ending, std::back_inserter(decision.orders));
}

/// To each rescue centre that follows the alert and does not get the same among the decision's orders.
void send_changed_registry(Decision& decision, const Facts& facts) {
  const AlertState& state = *decision.state;
  for (const std::string& name : state.alert.told) {
    const Destination* destination = facts.settings.destination(name);
    if (destination == nullptr || destination->role == Role::mcc) {
      continue;
    }
    std::vector<Order> orders;
    add_registry_orders(state, *destination, facts, orders);
    if (orders.empty()) {
      orders.push_back(cancelled_registration_order(*destination, state.alert));
    }
    for (Order& order : orders) {
      if (std::ranges::none_of(decision.orders, [&](const Order& other) {
            return other.destination == name && other.message == order.message;
          })) {
        decision.orders.push_back(std::move(order));
      }
    }
  }
}

void pay_what_is_owed(Decision& decision, const Facts& facts) {
  Alert& alert = decision.state->alert;
  if (!must_catch_up(alert)) {
    return;
  }
  if (alert.owes_news) {
    send_withheld(decision, facts);
  }
  if (alert.owes_registry) {
    send_changed_registry(decision, facts);
  }
  advance(alert, Happening::all_posted);
}

}  // namespace

std::optional<AlertState> alert_for(std::vector<AlertState> recent, const Detection& detection,
                                    const Facts& facts) {
  const auto preference = [&](const AlertState& state) {
    if (!belongs_to(state, detection, facts)) {
      return 0;
    }
    // A closed alert takes only repeats of its own, which are no news for a later one.
    if (state.alert.closed) {
      return detection.identity.cancellation ? 1 : 4;
    }
    return state.alert.test ? 2 : 3;
  };
  const auto best = std::ranges::max_element(recent, {}, preference);
  if (best == recent.end()) {
    return std::nullopt;
  }
  // Late reports can make a real alert beside a test's. To outlast that test is news for it too.
  best->last_in_test = best->last_in_test || std::ranges::any_of(recent, [&](const AlertState& other) {
                         return other.last_in_test && other.latest_time > best->latest_time &&
                                detection.time > other.latest_time;
                       });
  return std::move(*best);
}

Decision decide(std::optional<AlertState> held, const Detection& detection, const Facts& facts) {
  if (auto decision = without_alert(detection, facts)) {
    return *decision;
  }
  const bool is_new = !held || !belongs_to(*held, detection, facts);
  if (detection.identity.cancellation) {
    return is_new ? Decision{.rule = "E1", .text = "the beacon cancels an alert that we never had"}
                  : cancelled(std::move(*held), detection, facts);
  }
  if (!is_new && held->alert.closed) {
    return {std::move(held), "P10", "this is known already, and its inquiry is closed"};
  }
  const Remark remark = is_new ? remark_after(held, facts) : Remark::none;
  Decision decision{is_new ? new_state(detection, facts) : std::move(*held)};
  // What is owed is older, so it goes first.
  pay_what_is_owed(decision, facts);
  AlertState& state = *decision.state;
  Alert& alert = state.alert;
  const int detections_before = alert.detections;
  Verdict verdict = merge(state, detection, facts.settings);
  verdict.remark = is_new && remark != Remark::none ? remark : verdict.remark;
  alert.first_heard = std::min(alert.first_heard, detection.heard);
  if (!state.first_located_by_meo && !alert.positions.empty()) {
    state.first_located_by_meo = detection.is_meo();
  }
  if (is_new || detection.time > state.latest_time) {
    take_latest(state, detection, facts, verdict);
  }
  decision.rule = verdict.rule;
  decision.text = verdict.text;
  const bool notifies = detection.subject == Subject::country && !state.found_abroad;
  if (verdict.news || notifies) {
    advance(alert, Happening::news);
    if (alert.suppressed) {
      withhold(state, detection);
    }
  }
  if (verdict.news || alert.detections != detections_before) {
    alert.noticed = facts.now;
  }
  if (verdict.news) {
    state.latest = as_stored(detection);
    OrderWriter(decision, detection, verdict, facts).run();
    std::ranges::move(ending_orders(state, facts.settings), std::back_inserter(decision.orders));
  }
  if (notifies) {
    take_notification(decision, detection, facts);
  }
  return decision;
}

std::vector<Order> catch_up(AlertState& state, const Facts& facts) {
  Decision decision{std::move(state)};
  pay_what_is_owed(decision, facts);
  state = std::move(*decision.state);
  return std::move(decision.orders);
}

std::vector<Order> forward_alert(const AlertState& state, const Destination& destination,
                                 const Facts& facts) {
  const Detection detection = from_stored(state.latest);
  const Verdict verdict;
  std::vector<Order> orders{alert_order({&destination, "R4", "an operator forwards the alert"},
                                        {state.alert, detection, verdict, state.alert.positions}, facts)};
  add_registry_orders(state, destination, facts, orders);
  if (state.alert.ended && (state.cancelled || state.missed_passes >= passes_for_the_end) &&
      destination.role != Role::mcc) {
    orders.push_back(notice_order(destination, "E1", "the beacon is no longer heard",
                                  state.cancelled ? NoticeText::cancelled : NoticeText::end_of_signal,
                                  state.alert));
  }
  return orders;
}

std::vector<Order> end_of_signal(const AlertState& state, const Settings& settings) {
  return tell_followers(state.alert, settings, "E1", "the beacon is no longer heard",
                        std::bind_front(sit_915, NoticeText::end_of_signal, state.alert));
}

std::vector<Order> pass_on_registry_data(AlertState& state, const sit::Narrative& data,
                                         const Settings& settings) {
  state.foreign_registry = fmt::format("HEX ID: {}\nFROM MCC {:04}:\n{:.15000}", state.alert.hex_id,
                                       data.header.sender, data.text);
  advance(state.alert, Happening::foreign_registry_data);
  return tell_followers(state.alert, settings, "R6", "registry data from abroad", [&](Language /*language*/) {
    return sit::Narrative{.text = state.foreign_registry};
  });
}

std::vector<Order> interference_orders(const Interference& interference, const Facts& facts) {
  Router router(facts);
  for (const Fix& place : interference.positions) {
    router.add_centres_at(place, "T6");
  }
  std::vector<Order> orders;
  orders.reserve(router.recipients.size());
  for (const Router::Recipient& recipient : router.recipients) {
    orders.push_back({recipient.destination->name, "T6", "interference: " + recipient.reason,
                      interference_message(interference, recipient.destination->language, facts)});
  }
  return orders;
}

}  // namespace sarlut::mcc
