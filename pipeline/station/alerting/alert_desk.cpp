#include "pipeline/station/alerting/alert_desk.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "drivers/system/host_clock.hpp"
#include "drivers/system/log.hpp"

namespace sarlut::station {
namespace {

using drivers::host_seconds;

alerts::Station alerting_early(alerts::Station station) {
  station.alert_early = true;
  return station;
}

}  // namespace

AlertDesk::AlertDesk(const Settings& settings, Sky& sky, StatusBoard& board, EventSink sink)
    : settings_(settings),
      sky_(sky),
      announcer_(settings.folder, board, std::move(sink)),
      store_(settings),
      engine_(alerting_early(settings.station), [this](const Event& event) { take_result(event); }),
      calibrations_(store_.journal().calibrations()),
      alive_s_(host_seconds()) {
  resume();
  thread_ = std::thread([this] { work(); });
}

AlertDesk::~AlertDesk() { finish(); }

/// The engine's results depend on the bursts alone, so this repeats just what is in the outbox already.
void AlertDesk::resume() {
  const std::vector<beacon::Burst> bursts = store_.journal().bursts(settings_.station.site);
  const auto settled = store_.journal().settled();
  if (bursts.empty() || !settled) {
    return;
  }
  drivers::log_info(
      fmt::format("the last run ended abruptly; going on from its last {} bursts", bursts.size()));
  resuming_ = true;
  engine_.add(OrbitsChanged{sky_.orbits()});
  for (const beacon::Burst& burst : bursts) {
    engine_.add(burst);
  }
  engine_.add(Progress{*settled});
  resuming_ = false;
  entries_.settled = settled;
}

void AlertDesk::add(const FrequencyCalibration& calibration) {
  const std::scoped_lock lock(mutex_);
  new_calibrations_.push_back(calibration);
  calibrations_.push_back(calibration);
  if (calibrations_.size() > BurstJournal::kept_calibrations) {
    calibrations_.erase(calibrations_.begin());
  }
}

void AlertDesk::finish() {
  if (thread_.joinable()) {
    queue_.close();
    thread_.join();
    store_.drain(5.0);
  }
}

void AlertDesk::work() {
  for (bool last = false; !last;) {
    const BurstQueue::Due due = queue_.take();
    last = due.last;
    const double start_s = host_seconds();
    std::unique_lock lock(mutex_);
    std::ranges::copy(std::exchange(new_calibrations_, {}), std::back_inserter(entries_.calibrations));
    lock.unlock();

    run_engine(due);
    store_.watch_disk();
    // A second try finds the room that the first one's failure has freed.
    if (entries_.empty() || store_.store(entries_) || store_.store(entries_)) {
      entries_ = {.settled = entries_.settled};
      for (const auto& [event, cause] : std::exchange(unannounced_, {})) {
        announcer_.announce(event, cause, !store_.is_short_of_room());
      }
    } else if (last) {
      drivers::log_error(
          fmt::format("{} alerts could not be stored, and are lost", entries_.messages.size()));
    }

    lock.lock();
    alive_s_ = host_seconds();
    busy_s_ += alive_s_ - start_s;
    meo_ = engine_.meo_status();
  }
}

void AlertDesk::take_result(const Event& event) {
  if (resuming_ || std::holds_alternative<Progress>(event)) {
    return;
  }
  handle(
      event, [this](const sit::Message& message) { entries_.messages.push_back(message); },
      [](const Warning& warning) { drivers::log_warning(warning.text); },
      [](const Failure& failure) { drivers::log_error(failure.text); });
  unannounced_.push_back({event, std::holds_alternative<sit::Message>(event) ? cause_ : std::nullopt});
}

void AlertDesk::run_engine(const BurstQueue::Due& due) {
  if (const auto orbits = sky_.orbits(); std::exchange(orbits_, orbits) != orbits) {
    engine_.add(OrbitsChanged{orbits});
  }
  for (const BurstQueue::Entry& one : due.bursts) {
    const beacon::Burst& burst = one.burst;
    // Neither is remembered: a carrier goes on, and a satellite repeats its records.
    if (burst.kind == beacon::BurstKind::carrier || burst.kind == beacon::BurstKind::sarp_record) {
      engine_.add(burst);
      continue;
    }
    engine_.add(Progress{burst.time});
    cause_ = one.on_recorded_time || burst.kind == beacon::BurstKind::downlink ? std::nullopt
                                                                               : std::optional(burst);
    engine_.add(burst);
    cause_.reset();
    entries_.settled = burst.time;
    if (!burst.self_test || settings_.station.find_reference(burst.hex_id) != nullptr) {
      entries_.bursts.push_back(burst);
    }
  }
  if (due.complete_until > entries_.settled) {
    entries_.settled = due.complete_until;
    engine_.add(Progress{*due.complete_until});
  }
  for (const ChannelOpened& opened : due.channels) {
    engine_.add(opened);
  }
  if (due.last) {
    engine_.finish();
    entries_.nothing_open = true;
  }
}

std::vector<FrequencyCalibration> AlertDesk::calibrations() const {
  const std::scoped_lock lock(mutex_);
  return calibrations_;
}

bool AlertDesk::is_alive() const {
  const std::scoped_lock lock(mutex_);
  return host_seconds() - alive_s_ < 30.0;
}

void AlertDesk::report(Status& status) const {
  store_.report(status);
  announcer_.report(status);
  if (!is_alive()) {
    status.problems.push_back({true, "the raising of alerts is stuck"});
  }
  const std::scoped_lock lock(mutex_);
  status.calibrations = calibrations_;
  status.meo = meo_;
  for (const alerts::MeoChannelStatus& channel : meo_.channels) {
    if (!channel.cause.empty()) {
      status.problems.push_back(
          {false, fmt::format("channel {} is left out of positions, as {}", channel.name, channel.cause)});
    }
  }

  status.stages.push_back({"alert", busy_s_});
}

}  // namespace sarlut::station
