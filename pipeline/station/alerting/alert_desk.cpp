#include "pipeline/station/alerting/alert_desk.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "drivers/system/append_file.hpp"
#include "drivers/system/file_error.hpp"
#include "drivers/system/host_clock.hpp"

namespace sarlut::station {
namespace {

using drivers::host_seconds;

constexpr double longest_wait_s = 0.5;
/// A radio that has been quiet for longer is not waited for.
constexpr double quiet_radio_s = 2.0;

alerts::Station alerting_early(alerts::Station station) {
  station.alert_early = true;
  return station;
}

}  // namespace

double seconds_since_end(const beacon::Burst& burst) {
  const double after_mark_s = burst.generation == 2 ? 1.0 : (burst.message.front() >= '8' ? 0.3 : 0.22);
  return seconds_between(burst.time, drivers::system_time()) - after_mark_s;
}

AlertDesk::AlertDesk(const Settings& settings, Sky& sky, StatusBoard& board, Log log, EventSink sink)
    : settings_(settings),
      sky_(sky),
      board_(board),
      log_(std::move(log)),
      sink_(std::move(sink)),
      store_(settings, log_),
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
  log_(fmt::format("the last run ended abruptly; going on from its last {} bursts", bursts.size()));
  resuming_ = true;
  engine_.add(OrbitsChanged{sky_.orbits()});
  for (const beacon::Burst& burst : bursts) {
    engine_.add(burst);
  }
  engine_.add(Progress{*settled});
  resuming_ = false;
  entries_.settled = settled;
}

void AlertDesk::add(beacon::Burst burst, bool on_recorded_time) {
  const std::scoped_lock lock(mutex_);
  const UtcTime time = burst.time;
  waiting_.emplace(time, Waiting{std::move(burst), on_recorded_time, host_seconds()});
}

void AlertDesk::advance(const std::string& radio, UtcTime until) {
  const std::scoped_lock lock(mutex_);
  fronts_[radio] = {until, host_seconds()};
  if (!waiting_.empty()) {
    changed_.notify_all();
  }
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
    std::unique_lock lock(mutex_);
    finishing_ = true;
    changed_.notify_all();
    lock.unlock();
    thread_.join();
    store_.drain(5.0);
  }
}

std::optional<UtcTime> AlertDesk::take_due(std::vector<Waiting>& due) {
  const double now_s = host_seconds();
  std::optional<UtcTime> horizon;
  for (const auto& [radio, front] : fronts_) {
    if (now_s - front.told_s < quiet_radio_s) {
      horizon = std::min(horizon.value_or(front.until), front.until);
    }
  }
  auto end = waiting_.begin();
  for (auto place = waiting_.begin(); place != waiting_.end(); ++place) {
    if (finishing_ || (horizon && place->first < *horizon) ||
        now_s - place->second.arrived_s > longest_wait_s) {
      end = std::next(place);
    }
  }
  std::transform(waiting_.begin(), end, std::back_inserter(due),
                 [](auto& entry) { return std::move(entry.second); });
  waiting_.erase(waiting_.begin(), end);
  return horizon;
}

void AlertDesk::work() {
  std::unique_lock lock(mutex_);
  for (bool last = false; !last;) {
    if (!finishing_) {
      changed_.wait_for(lock, std::chrono::milliseconds(100));
    }
    last = finishing_;
    std::vector<Waiting> due;
    const auto horizon = take_due(due);
    std::ranges::copy(std::exchange(new_calibrations_, {}), std::back_inserter(entries_.calibrations));
    const std::vector<ChannelOpened> opened = take_expected(horizon);
    lock.unlock();

    const double start_s = host_seconds();
    consider(due, horizon, last);
    for (const ChannelOpened& channel : opened) {
      engine_.add(channel);
    }
    store_.watch_disk();
    // A second try finds the room that the first one's failure has freed.
    if (entries_.empty() || store_.store(entries_) || store_.store(entries_)) {
      announce();
    } else if (last) {
      log_(fmt::format("{} alerts could not be stored, and are lost", entries_.messages.size()));
    }
    lock.lock();
    alive_s_ = host_seconds();
    busy_s_ += alive_s_ - start_s;
    meo_ = engine_.meo_status();
  }
}

void AlertDesk::expect(const std::shared_ptr<const calibration::Channel>& channel) {
  const std::scoped_lock lock(mutex_);
  expected_[channel->name] = channel;
}

std::vector<ChannelOpened> AlertDesk::take_expected(std::optional<UtcTime> horizon) {
  std::vector<ChannelOpened> opened;
  std::erase_if(expected_, [&](const auto& entry) {
    // By then no burst of the channel's last satellite is still to come.
    const bool due = horizon > entry.second->start.value_or(UtcTime{}) + std::chrono::seconds(5);
    if (due) {
      opened.push_back({entry.second, true});
    }
    return due;
  });
  return opened;
}

void AlertDesk::take_result(const Event& event) {
  if (resuming_ || std::holds_alternative<Progress>(event)) {
    return;
  }
  handle(
      event, [this](const sit::Message& message) { entries_.messages.push_back(message); },
      [this](const Warning& warning) { log_(warning.text); },
      [this](const Failure& failure) {
        log_(failure.text);
        const std::scoped_lock lock(mutex_);
        ++faults_;
      });
  unannounced_.push_back({event, std::holds_alternative<sit::Message>(event) ? cause_ : std::nullopt});
}

void AlertDesk::consider(const std::vector<Waiting>& due, std::optional<UtcTime> horizon, bool last) {
  if (const auto orbits = sky_.orbits(); std::exchange(orbits_, orbits) != orbits) {
    engine_.add(OrbitsChanged{orbits});
  }
  for (const Waiting& one : due) {
    const beacon::Burst& burst = one.burst;
    // Neither is remembered: a carrier goes on, and a satellite repeats its records.
    if (burst.kind == beacon::BurstKind::carrier || burst.kind == beacon::BurstKind::sarp_record) {
      engine_.add(burst);
      continue;
    }
    engine_.add(Progress{burst.time});
    cause_ = one.on_recorded_time ? std::nullopt : std::optional(burst);
    engine_.add(burst);
    cause_.reset();
    entries_.settled = burst.time;
    if (!burst.self_test || settings_.station.find_reference(burst.hex_id) != nullptr) {
      entries_.bursts.push_back(burst);
    }
  }
  if (horizon > entries_.settled) {
    entries_.settled = horizon;
    engine_.add(Progress{*horizon});
  }
  if (last) {
    engine_.finish();
    entries_.nothing_open = true;
  }
}

/// The file is opened for each record, so that it can be rotated at any time.
void AlertDesk::append_record(const output::Record& record) {
  try {
    if (!store_.is_short_of_room()) {
      drivers::AppendFile(settings_.folder / record.file.name, drivers::AppendFile::Continued{})
          .append(record.line);
      return;
    }
  } catch (const drivers::FileError& error) {
    if (unwritten_records_ == 0) {
      log_(error.what());
    }
  }
  const std::scoped_lock lock(mutex_);
  ++unwritten_records_;
}

void AlertDesk::announce() {
  entries_ = {.settled = entries_.settled};
  for (const auto& [event, cause] : std::exchange(unannounced_, {})) {
    if (const auto record = output::record_of(event)) {
      append_record(*record);
    }
    board_.add(event);
    sink_(event);

    const std::scoped_lock lock(mutex_);
    burst_count_ += std::holds_alternative<beacon::Burst>(event) ? 1 : 0;
    location_count_ += std::holds_alternative<locate::Location>(event) ? 1 : 0;
    alert_count_ += std::holds_alternative<sit::Message>(event) ? 1 : 0;
    if (cause) {
      const double delay_s = seconds_since_end(*cause);
      delay_sum_s_ += delay_s;
      std::for_each(delays_.lower_bound(delay_s), delays_.end(), [](auto& bucket) { ++bucket.second; });
    }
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
  if (!is_alive()) {
    status.problems.push_back({true, "the raising of alerts is stuck"});
  }
  const std::scoped_lock lock(mutex_);
  status.results = {{"bursts", burst_count_}, {"locations", location_count_}, {"alerts", alert_count_}};
  status.losses.insert(status.losses.end(),
                       {{"unwritten_records", unwritten_records_}, {"alerting_faults", faults_}});
  status.calibrations = calibrations_;
  status.meo = meo_;
  for (const alerts::MeoChannelStatus& channel : meo_.channels) {
    if (!channel.cause.empty()) {
      status.problems.push_back(
          {false, fmt::format("channel {} is left out of positions, as {}", channel.name, channel.cause)});
    }
  }
  status.alert_delays = {delays_.begin(), delays_.end()};
  status.alert_delay_sum_s = delay_sum_s_;
  status.stages.push_back({"alert", busy_s_});
}

}  // namespace sarlut::station
