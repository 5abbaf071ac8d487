#include "pipeline/mcc/rules/rules.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "calibration/base/low_orbit.hpp"
#include "pipeline/mcc/rules/wording.hpp"
#include "pipeline/sit/reader.hpp"

namespace sarlut::mcc {
namespace {

template <class Value>
bool lists(const std::vector<Value>& values, const Value& value) {
  return std::ranges::find(values, value) != values.end();
}

void add_once(std::vector<std::string>& names, const std::string& name) {
  if (!lists(names, name)) {
    names.push_back(name);
  }
}

/// Works out who is concerned. The first rule that names a destination is the one on record.
class Router {
 public:
  struct Recipient {
    const Destination* destination;
    std::string rule;
    std::string reason;
    std::string region;
  };

  explicit Router(const Facts& facts) : settings_(facts.settings), geography_(facts.geography) {}

  void add(const Destination* destination, const char* rule, const std::string& reason,
           const std::string& region = {}) {
    if (destination != nullptr && !has(destination->name)) {
      recipients.push_back({destination, rule, reason, region});
    }
  }

  [[nodiscard]] bool has(const std::string& name) const {
    return std::ranges::any_of(recipients,
                               [&](const Recipient& one) { return one.destination->name == name; });
  }

  void add_all(Role role, const char* rule, const std::string& reason) {
    for (const Destination& destination : settings_.destinations) {
      if (destination.role == role) {
        add(&destination, rule, reason);
      }
    }
  }

  /// Those that serve one of `where`, or all of them if none does.
  void add_maritime(const std::vector<std::string>& where, const char* rule, const std::string& reason) {
    bool any = false;
    for (const Destination& destination : settings_.destinations) {
      if (destination.role == Role::mrcc &&
          (destination.regions.empty() ||
           std::ranges::find_first_of(where, destination.regions) != where.end())) {
        add(&destination, rule, reason, where.empty() ? "" : where.front());
        any = true;
      }
    }
    if (!any) {
      add_all(Role::mrcc, rule, reason);
    }
  }

  [[nodiscard]] const Destination* mcc_for(int country_code) const {
    const Destination* nodal = nullptr;
    for (const Destination& destination : settings_.destinations) {
      if (destination.role == Role::mcc && lists(destination.countries, country_code)) {
        return &destination;
      }
      nodal = destination.nodal ? &destination : nodal;
    }
    return nodal;
  }

  void add_centres_at(const Fix& place, const char* rule) {
    for (const std::string& region : geography_.regions_at(place)) {
      add_once(regions, region);
      for (const Destination& destination : settings_.destinations) {
        if (destination.role != Role::mrcc && lists(destination.regions, region)) {
          add(&destination, rule, fmt::format("{} lies in region {}", place_name(place), region), region);
        }
      }
    }
  }

  void add_located(const std::vector<Fix>& places, bool epirb) {
    for (const Fix& place : places) {
      add_centres_at(place, "R2");
      const std::vector<std::string> here = geography_.regions_at(place);
      if (here.empty()) {
        add(mcc_for(geography_.service_area_at(place)), "R5",
            fmt::format("{} lies outside our service area", place_name(place)));
      } else if (!epirb && geography_.at_sea(place)) {
        add_maritime(here, "R4", fmt::format("{} is at sea", place_name(place)));
      }
    }
    if (epirb) {
      add_maritime(regions, "R3", "the beacon is an EPIRB");
    }
  }

  void add_unlocated(int country_code) {
    add_all(Role::arcc, "R7", "there is no position");
    add_all(Role::mrcc, "R7", "there is no position");
    if (!settings_.is_own_country(country_code)) {
      add(mcc_for(country_code), "R7", "there is no position, and the beacon is of a country that it serves");
    }
  }

  void add_ship_security(const std::vector<Fix>& places, int country_code) {
    for (const Fix& place : places) {
      for (const std::string& region : geography_.regions_at(place)) {
        add_once(regions, region);
      }
    }
    if (settings_.is_own_country(country_code)) {
      add_maritime({}, "S1", "a ship security alert from a ship of our flag");
    } else {
      add(mcc_for(country_code), "S1", "a ship security alert goes to the flag state");
    }
    if (!regions.empty()) {
      add_maritime(regions, "S2", "a ship security alert in our service area");
    }
  }

  std::vector<Recipient> recipients;
  std::vector<std::string> regions;

 private:
  static std::string place_name(const Fix& place) {
    return fmt::format("the position {:.3f}, {:.3f}", place.lat_deg, place.lon_deg);
  }

  const Settings& settings_;
  const Geography& geography_;
};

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
      } else if (facts_.registration) {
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
      if (is_new && !unlocated && facts_.registration && destination.role != Role::mcc) {
        decision_.orders.push_back(registry_order(destination, "R6", facts_));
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
  if (std::exchange(state.found_abroad, true) || alert.suppressed) {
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
    add_once(state.alert.told, recipient.destination->name);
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

AlertState new_state(const Detection& detection) {
  return {.alert = {.hex_id = detection.hex_id,
                    .beacon_type = detection.valid ? detection.identity.beacon_type : "unknown",
                    .country_code = detection.identity.country_code,
                    .valid = detection.valid,
                    .ship_security = detection.identity.ship_security,
                    .first_heard = detection.time,
                    .last_heard = detection.time},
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

Decision cancelled(AlertState state, const Detection& detection, const Facts& facts) {
  Decision decision{.rule = "E1", .text = "the beacon cancels its alert"};
  if (!state.cancelled && detection.time >= state.alert.last_heard) {
    state.cancelled = state.alert.ended = true;
    state.alert.last_heard = detection.time;
    decision.orders = tell_followers(state.alert, facts.settings, "E1", decision.text,
                                     std::bind_front(sit_915, NoticeText::cancelled, state.alert));
    for (const Destination& destination : facts.settings.destinations) {
      if (destination.role == Role::mcc && lists(state.alert.told, destination.name) &&
          destination.code != sit::header_of(detection.single).sender) {
        decision.orders.push_back({destination.name, "E1", decision.text,
                                   relayed(detection, Subject::incident, std::nullopt, 0.0)});
      }
    }
  }
  decision.state = std::move(state);
  return decision;
}

}  // namespace

bool belongs_to(const Alert& alert, const Detection& detection, const Settings& settings) {
  const double span_s = settings.forget_after_h * 3600.0;
  constexpr double after_closing_s = std::chrono::duration<double>(longest_pass).count();
  return alert.valid == detection.valid && seconds_between(detection.time, alert.first_heard) <= span_s &&
         seconds_between(alert.last_heard, detection.time) <= (alert.closed ? after_closing_s : span_s);
}

Decision decide(std::optional<AlertState> held, const Detection& detection, const Facts& facts) {
  if (auto decision = without_alert(detection, facts)) {
    return *decision;
  }
  if (detection.identity.cancellation) {
    return held ? cancelled(std::move(*held), detection, facts)
                : Decision{.rule = "E1", .text = "the beacon cancels an alert that we never had"};
  }
  Decision decision{held ? std::move(*held) : new_state(detection)};
  AlertState& state = *decision.state;
  Alert& alert = state.alert;
  const bool later = detection.time > alert.last_heard || alert.detections == 0;
  Verdict verdict = merge(state, detection, facts.settings);
  alert.first_heard = std::min(alert.first_heard, detection.time);
  alert.test = facts.test.has_value();
  if (!state.first_located_by_meo && !alert.positions.empty()) {
    state.first_located_by_meo = detection.is_meo();
  }
  if (later) {
    alert.message = detection.message;
    alert.frequency_hz = detection.frequency_hz ? detection.frequency_hz : alert.frequency_hz;
    state.missed_passes = 0;
    if (std::exchange(alert.ended, false)) {
      verdict = verdict.news ? verdict
                             : Verdict{"E1", "heard again after its end", true, alert.resolved.has_value()};
      verdict.remark = verdict.remark == Remark::none ? Remark::heard_again : verdict.remark;
      state.cancelled = false;
      alert.acknowledged_by.clear();
    }
    // A closed alert keeps its time, so that a beacon which goes on sending raises a new one.
    alert.last_heard = alert.closed ? alert.last_heard : detection.time;
  }
  decision.rule = verdict.rule;
  decision.text = verdict.text;
  if (verdict.news) {
    state.latest = sit::write_message(detection.single, sit::LineEnding::lf);
    OrderWriter(decision, detection, verdict, facts).run();
  }
  if (detection.subject == Subject::country) {
    take_notification(decision, detection, facts);
  }
  return decision;
}

std::vector<Order> forward_alert(const AlertState& state, const Destination& destination,
                                 const Facts& facts) {
  const Detection detection = detections_of(sit::read_message(state.latest)).at(0);
  const Verdict verdict;
  std::vector<Order> orders{alert_order({&destination, "R4", "an operator forwards the alert"},
                                        {state.alert, detection, verdict, state.alert.positions}, facts)};
  if (facts.registration) {
    orders.push_back(registry_order(destination, "R6", facts));
  }
  return orders;
}

std::vector<Order> end_of_signal(const AlertState& state, const Settings& settings) {
  return tell_followers(state.alert, settings, "E1", "the beacon is no longer heard",
                        std::bind_front(sit_915, NoticeText::end_of_signal, state.alert));
}

std::vector<Order> pass_on_registry_data(const Alert& alert, const sit::Narrative& data,
                                         const Settings& settings) {
  sit::Narrative message{.text = fmt::format("HEX ID: {}\nFROM MCC {:04}:\n{:.15000}", alert.hex_id,
                                             data.header.sender, data.text)};
  return tell_followers(alert, settings, "R6", "registry data from abroad",
                        [&](Language /*language*/) { return message; });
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
