#include "pipeline/mcc/timers/timers.hpp"

#include <fmt/core.h>

#include "calibration/base/low_orbit.hpp"
#include "calibration/orbits/motion/orbit.hpp"
#include "calibration/orbits/motion/passes.hpp"
#include "pipeline/mcc/desk/desk.hpp"
#include "pipeline/mcc/rules/life.hpp"
#include "pipeline/mcc/store/alarms.hpp"
#include "pipeline/mcc/store/alerts.hpp"
#include "pipeline/mcc/store/passes.hpp"
#include "pipeline/mcc/store/retention.hpp"

namespace sarlut::mcc {
namespace {

/// Whether the satellite is 5 degrees up at the station and at each place for four bursts, as a good fix
/// needs (R15).
bool sees_all(const calibration::Orbit& orbit, const calibration::Pass& at_station,
              const std::vector<Fix>& places) {
  return !places.empty() && std::ranges::all_of(places, [&](const Fix& place) {
    return std::ranges::any_of(
        predict_passes(orbit, {place.lat_deg, place.lon_deg}, at_station.rise, at_station.set),
        [](const calibration::Pass& shared) {
          return shared.set - shared.rise >= std::chrono::seconds(200);
        });
  });
}

void count_missed_pass(Transaction& to, const Settings& settings, const calibration::Orbit& orbit,
                       const calibration::Pass& pass) {
  for (const Id id : store::open_alerts_silent_since(to, pass.rise - longest_pass)) {
    AlertState state = store::load_alert(to, id);
    const Alert& alert = state.alert;
    if (pass.rise < state.last_missed + longest_pass ||
        !sees_all(orbit, pass, alert.resolved ? std::vector{*alert.resolved} : alert.positions)) {
      continue;
    }
    state.last_missed = pass.rise;
    ++state.missed_passes;
    store::save_alert(to, state);
    if (state.missed_passes == passes_for_the_end) {
      act_on_alert(to, settings, id, signed_record(Action::end, to.now(), ""),
                   end_of_signal(state, settings));
    }
  }
}

}  // namespace

void note_pass(Transaction& to, const FactFinder& facts, int norad_id, const Site& station, UtcTime from,
               UtcTime until) {
  if (facts.orbits(to).nearest(norad_id, from) != nullptr) {
    store::add_pass(to, {norad_id, station.lat_deg, station.lon_deg, from, until});
  }
}

bool Timers::end_signals(Transaction& to) {
  constexpr std::chrono::minutes reporting_time{10};  // For the alerts of a pass to come.
  const std::vector<store::TrackedPass> due = store::take_passes_due(to, reporting_time);
  for (const store::TrackedPass& tracked : due) {
    const auto orbit =
        store::standing_by(to) ? nullptr : facts_.orbits(to).orbit(tracked.norad_id, tracked.from);
    try {
      for (const calibration::Pass& pass :
           orbit ? predict_passes(*orbit, {tracked.lat_deg, tracked.lon_deg}, tracked.from, tracked.until)
                 : std::vector<calibration::Pass>()) {
        count_missed_pass(to, settings_, *orbit, pass);
      }
    } catch (const calibration::OrbitError& error) {
      store::add_event(to, {.rule = "E1", .text = std::string("a pass is not counted: ") + error.what()});
    }
  }
  return !due.empty();
}

bool Timers::forget_silent_beacons(Transaction& to) const {
  const auto ids =
      store::live_alerts_unchanged_since(to, add_seconds(to.now(), -3600.0 * settings_.forget_after_h));
  for (const Id id : ids) {
    AlertState state = store::load_alert(to, id);
    advance(state.alert, Happening::forgotten);
    store::save_alert(to, state);
  }
  return !ids.empty();
}

bool Timers::catch_up_alerts(Transaction& to) {
  const auto ids = store::standing_by(to) ? std::vector<Id>() : store::alerts_to_catch_up(to);
  for (const Id id : ids) {
    catch_up_alert(to, settings_, facts_, id);
  }
  return !ids.empty();
}

/// While a link is down, each message about a beacon that sticks raises an alarm of its own (R10).
bool Timers::watch_waiting_messages(Transaction& to) {
  constexpr double patience_s = 120.0;  // For a link that hangs, and so has not failed yet.
  bool changed = false;
  for (const Destination& destination : settings_.destinations) {
    const std::string cause = store::waiting_cause(destination.name);
    const std::optional<UtcTime> oldest = to.backlog(destination.name).oldest;
    if (!oldest) {
      changed = store::end_alarms(to, cause) || changed;
      continue;
    }
    if (!store::alarm_lasts(to, cause) &&
        seconds_between(std::max(*oldest, started_), to.now()) < destination.fallback_after_s + patience_s) {
      continue;
    }
    const std::string alarmed = "alarmed for " + destination.name;
    for (const auto& [sequence, message_id, sit_number, hex_id] : store::waiting_distress(
             to, destination.name, parse_integer(store::variable(to, alarmed)).value_or(0))) {
      store::raise_alarm(to, AlarmKind::link,
                         fmt::format("SIT {} about {} has not reached {}; use fax, e-mail or telephone",
                                     sit_number, hex_id, destination.name),
                         cause, message_id);
      store::set_variable(to, alarmed, std::to_string(sequence));
      changed = true;
    }
  }
  return changed;
}

bool Timers::remove_old_rows(Transaction& to) {
  if (std::chrono::abs(to.now() - last_removal_) < std::chrono::hours(1)) {
    return false;
  }
  const bool any = store::remove_old_rows(to, add_seconds(to.now(), -86'400.0 * settings_.keep_days));
  last_removal_ = any ? last_removal_ : to.now();
  return any;
}

/// Any message shows that a link works, so only an idle one gets a check (L3).
bool Timers::check_links(Transaction& to) {
  std::vector<Order> orders;
  for (const Destination& destination : settings_.destinations) {
    const UtcTime last = store::last_sent(to, destination.name).value_or(started_);
    if (destination.link_check_s > 0.0 && seconds_between(last, to.now()) >= destination.link_check_s &&
        to.backlog(destination.name).waiting == 0) {
      orders.push_back({destination.name, "L3", "the link has been idle",
                        sit::Narrative{.text = std::string(link_check_text)}});
    }
  }
  if (!orders.empty()) {
    dispatch(to, settings_, record_of(Action::send), orders);
  }
  return !orders.empty();
}

void Timers::pass_tracked(int norad_id, const Site& station, UtcTime from, UtcTime until) {
  Transaction to(store_);
  note_pass(to, facts_, norad_id, station, from, until);
  to.commit();
}

void Timers::settle() {
  Transaction to(store_);
  const bool caught_up = catch_up_alerts(to);
  if (end_signals(to) || caught_up) {
    to.commit();
  }
}

void Timers::tick() {
  store_.look_for_other_writers();
  Transaction to(store_);
  const bool on_duty = !store::standing_by(to);
  const std::array changes{catch_up_alerts(to),        end_signals(to),
                           forget_silent_beacons(to),  on_duty && watch_waiting_messages(to),
                           on_duty && check_links(to), remove_old_rows(to)};
  if (std::ranges::count(changes, true) > 0) {
    to.commit();
  }
}

}  // namespace sarlut::mcc
