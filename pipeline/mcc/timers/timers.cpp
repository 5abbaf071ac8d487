// What the MCC does because time has passed.

#include <algorithm>

#include "calibration/orbits/motion/orbit.hpp"
#include "calibration/orbits/motion/passes.hpp"
#include "pipeline/mcc/store/store.hpp"

namespace sarlut::mcc {
namespace {

struct TrackedPass {
  std::int64_t id;
  int norad_id;
  Site station;
  UtcTime from;
  UtcTime until;
};

/// R15's measure of a good pass: 5 degrees up at both ends for four bursts.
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

std::vector<std::int64_t> ids_of(drivers::sqlite::Statement rows) {
  std::vector<std::int64_t> ids;
  while (rows.step()) {
    ids.push_back(rows.get<std::int64_t>(0));
  }
  return ids;
}

void count_missed_pass(Core& core, const calibration::Orbit& orbit, const calibration::Pass& pass) {
  constexpr int passes_for_the_end = 3;
  constexpr std::chrono::minutes same_pass{20};
  for (const std::int64_t id :
       ids_of(core.database.query("SELECT id FROM mcc_alerts WHERE NOT ended AND NOT closed AND last_ns < ?",
                                  pass.rise - same_pass))) {
    Track track = Core::track(core.database, id);
    const Alert& alert = track.alert;
    if (pass.rise < track.last_missed + same_pass ||
        !sees_all(orbit, pass, alert.resolved ? std::vector{*alert.resolved} : alert.positions)) {
      continue;
    }
    track.last_missed = pass.rise;
    ++track.missed_passes;
    core.save(track);
    if (track.missed_passes == passes_for_the_end) {
      const Form record = action_record(core, "end", id, "");
      apply_action(core, record);
      std::vector<Outgoing> outgoing;
      for (Order& order : end_of_signal(track, core.settings)) {
        outgoing.push_back({std::move(order), id, alert.hex_id});
      }
      core.settle(record, outgoing);
    }
  }
}

bool forget_silent_beacons(Core& core) {
  const UtcTime now = core.now();
  if (std::chrono::abs(now - core.last_sweep) < std::chrono::minutes(1)) {
    return false;
  }
  core.last_sweep = now;
  const auto ids =
      ids_of(core.database.query("SELECT id FROM mcc_alerts WHERE NOT ended AND changed_ns < ? LIMIT 1000",
                                 add_seconds(now, -3600.0 * core.settings.forget_after_h)));
  for (const std::int64_t id : ids) {
    Track track = Core::track(core.database, id);
    track.alert.ended = true;
    core.save(track);
  }
  return !ids.empty();
}

/// L3.
bool check_links(Core& core) {
  std::vector<Outgoing> outgoing;
  for (const Destination& destination : core.settings.destinations) {
    const auto last = core.database.value<UtcTime>(
        "SELECT time_ns FROM mcc_messages WHERE outgoing = 1 AND peer = ? ORDER BY sequence DESC LIMIT 1",
        destination.name);
    if (destination.link_check_s > 0.0 &&
        seconds_between(last.value_or(core.started), core.now()) >= destination.link_check_s &&
        core.outbox.backlog(destination.name).waiting == 0) {
      outgoing.push_back({{destination.name, "L3", "the link has been idle",
                           sit::Narrative{.text = "LINK CHECK. NO REPLY IS NEEDED"}}});
    }
  }
  if (!outgoing.empty()) {
    core.settle({{"action", "send"}}, outgoing);
  }
  return !outgoing.empty();
}

}  // namespace

void note_pass(Core& core, int norad_id, const Site& station, UtcTime from, UtcTime until) {
  if (core.orbits.nearest(norad_id, from) != nullptr) {
    core.database.run(
        "INSERT INTO mcc_passes SELECT NULL, ?1, ?2, ?3, ?4, ?5, ?6 WHERE NOT EXISTS (SELECT 1 FROM "
        "mcc_passes "
        "WHERE norad_id = ?1 AND lat_deg = ?2 AND lon_deg = ?3 AND from_ns < ?5 AND until_ns > ?4)",
        norad_id, station.lat_deg, station.lon_deg, from, until, core.now());
  }
}

bool end_signals(Core& core) {
  // A pass is judged once its alerts have had time to come, by the clock or, in a replay, by later passes.
  constexpr std::chrono::minutes reporting_time{10};
  std::vector<TrackedPass> due;
  for (auto row =
           core.database.query("SELECT id, norad_id, lat_deg, lon_deg, from_ns, until_ns FROM mcc_passes "
                               "WHERE max(until_ns, noted_ns) < ? "
                               "OR until_ns + ? < (SELECT max(from_ns) FROM mcc_passes) ORDER BY from_ns",
                               core.now() - reporting_time, std::chrono::nanoseconds(reporting_time).count());
       row.step();) {
    due.push_back({row.get<std::int64_t>(0),
                   row.get<int>(1),
                   {row.get<double>(2), row.get<double>(3)},
                   row.get<UtcTime>(4),
                   row.get<UtcTime>(5)});
  }
  for (const TrackedPass& tracked : due) {
    core.database.run("DELETE FROM mcc_passes WHERE id = ?", tracked.id);
    const auto orbit = core.standing_by() ? nullptr : core.orbits.orbit(tracked.norad_id, tracked.from);
    try {
      for (const calibration::Pass& pass :
           orbit ? predict_passes(*orbit, tracked.station, tracked.from, tracked.until)
                 : std::vector<calibration::Pass>()) {
        count_missed_pass(core, *orbit, pass);
      }
    } catch (const calibration::OrbitError& error) {
      core.note({.rule = "E1", .text = std::string("a pass is not counted: ") + error.what()}, "");
    }
  }
  return !due.empty();
}

void Service::pass_tracked(int norad_id, const Site& station, UtcTime from, UtcTime until) {
  Core::Change change(*core_);
  note_pass(*core_, norad_id, station, from, until);
  change.commit();
}

void Service::set_orbits(calibration::OrbitCatalogue orbits) {
  const Core::Change change(*core_);
  core_->set_orbits(std::move(orbits));
}

void Service::tick() {
  core_->look_for_other_writers();
  Core::Change change(*core_);
  const bool ended = end_signals(*core_);
  const bool forgot = forget_silent_beacons(*core_);
  if ((!core_->standing_by() && check_links(*core_)) || ended || forgot) {
    change.commit();
  }
}

}  // namespace sarlut::mcc
