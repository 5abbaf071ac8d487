#include "pipeline/station/alert_desk.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "drivers/file_error.hpp"
#include "drivers/radio/host_clock.hpp"
#include "pipeline/output/earlier_results.hpp"
#include "pipeline/output/files.hpp"
#include "pipeline/output/interference.hpp"
#include "pipeline/output/records.hpp"

namespace sarlut::station {
namespace {

using drivers::radio::host_seconds;

constexpr double longest_wait_s = 0.5;
/// A radio that has been quiet for longer is not waited for.
constexpr double quiet_radio_s = 2.0;

alerts::Station alerting_early(alerts::Station station) {
  station.alert_early = true;
  return station;
}

double seconds_since_end(const beacon::Burst& burst) {
  const double after_mark_s = burst.generation == 2 ? 1.0 : (burst.message.front() >= '8' ? 0.3 : 0.22);
  return calibration::seconds_between(burst.time, drivers::radio::system_time()) - after_mark_s;
}

}  // namespace

AlertDesk::AlertDesk(const Settings& settings, Sky& sky, StatusBoard& board, const Listeners& listeners)
    : settings_(settings),
      sky_(sky),
      board_(board),
      listeners_(listeners),
      log_(listeners.log),
      store_(settings, log_),
      alerter_(
          alerting_early(settings.station), *sky.orbits(),
          {.location = [this](const alerts::Location& location) { locations_.push_back(location); },
           .message = [this](const sit::Message& message) { entries_.messages.push_back(message); },
           .warning =
               [this](const std::string& text) {
                 if (!resuming_) {
                   log_(text);
                 }
               },
           .invalid = [this](const alerts::Location& location) { locations_.push_back(location); },
           .interferer = [this](const alerts::Interferer& interferer) { interferers_.push_back(interferer); },
           .sarp_burst =
               [this](const beacon::Burst& burst) {
                 unannounced_.push_back({{burst}, true});
               }}),
      calibrations_(store_.journal().calibrations()),
      alive_s_(host_seconds()) {
  resume();
  thread_ = std::thread([this] { work(); });
}

AlertDesk::~AlertDesk() { finish(); }

/// The Alerter's results depend on the bursts alone, so this repeats just what is in the outbox already.
void AlertDesk::resume() {
  const std::vector<Hearing> hearings = store_.journal().hearings();
  const auto settled = store_.journal().settled();
  if (hearings.empty() || !settled) {
    return;
  }
  log_(fmt::format("the last run ended abruptly; going on from its last {} bursts", hearings.size()));
  resuming_ = true;
  std::ranges::for_each(hearings, [this](const Hearing& hearing) { feed(hearing); });
  alerter_.advance(*settled);
  resuming_ = false;
  entries_ = {.settled = settled};
  locations_.clear();
}

void AlertDesk::add(Hearing hearing, bool scene_time) {
  const std::scoped_lock lock(mutex_);
  const UtcTime time = hearing.burst.time;
  waiting_.emplace(time, Waiting{std::move(hearing), scene_time, host_seconds()});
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
  if (calibrations_.size() > Journal::kept_calibrations) {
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
    lock.unlock();
    const double start_s = host_seconds();
    consider(std::move(due), horizon, last);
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
    renew_meo_status(horizon);
  }
}

void AlertDesk::expect(const std::shared_ptr<const alerts::Channel>& channel) {
  const std::scoped_lock lock(mutex_);
  expected_[channel->name] = channel;
}

void AlertDesk::renew_meo_status(std::optional<UtcTime> horizon) {
  std::erase_if(expected_, [&](const auto& entry) {
    // By then no burst of the channel's last satellite is still to come.
    const bool due = horizon > entry.second->start.value_or(UtcTime{}) + std::chrono::seconds(5);
    if (due && std::exchange(channels_[entry.first], entry.second) != entry.second) {
      alerter_.add_channel(*entry.second);
    }
    return due;
  });
  meo_ = alerter_.meo_status();
}

void AlertDesk::feed(const Hearing& hearing) {
  if (std::exchange(channels_[hearing.burst.channel], hearing.channel) != hearing.channel) {
    alerter_.add_channel(*hearing.channel);
  }
  switch (hearing.kind) {
    case Hearing::Kind::valid:
      return alerter_.add(hearing.burst);
    case Hearing::Kind::invalid:
      return alerter_.add_invalid(hearing.burst);
    case Hearing::Kind::carrier:
      return alerter_.add_carrier(hearing.burst);
    case Hearing::Kind::sarp_record:
      return alerter_.add(*hearing.record);
  }
}

void AlertDesk::consider(std::vector<Waiting> due, std::optional<UtcTime> horizon, bool last) {
  // One beacon that cannot be solved must not end the alerts for all others.
  const auto attempt = [this](const auto& step) {
    try {
      step();
    } catch (const std::exception& error) {
      log_(fmt::format("a fault in raising an alert: {}", error.what()));
      const std::scoped_lock lock(mutex_);
      ++faults_;
    }
  };
  if (const auto orbits = sky_.orbits(); std::exchange(orbits_, orbits) != orbits) {
    alerter_.orbits() = *orbits;
  }
  for (Waiting& one : due) {
    // Neither is remembered: a carrier goes on, and a satellite repeats its records.
    if (one.hearing.kind == Hearing::Kind::carrier || one.hearing.record) {
      attempt([&] { feed(one.hearing); });
      continue;
    }
    attempt([&] { alerter_.advance(one.hearing.burst.time); });
    one.first_message = entries_.messages.size();
    attempt([&] { feed(one.hearing); });
    one.end_message = entries_.messages.size();
    entries_.settled = one.hearing.burst.time;
    if (!one.hearing.burst.self_test) {
      entries_.hearings.push_back(one.hearing);
    }
    if (one.hearing.kind == Hearing::Kind::valid) {
      unannounced_.push_back(std::move(one));
    }
  }
  if (horizon > entries_.settled) {
    entries_.settled = horizon;
    attempt([&] { alerter_.advance(*horizon); });
  }
  if (last) {
    attempt([&] { alerter_.finish(); });
    entries_.nothing_open = true;
  }
}

/// The file is opened for each record, so that it can be rotated at any time.
void AlertDesk::append_record(std::string_view file, const std::string& record) {
  try {
    if (!store_.is_short_of_room()) {
      output::AppendFile(settings_.folder / file, output::AppendFile::Continued{}).append(record);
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
  const std::vector<sit::Message> messages = std::exchange(entries_, {.settled = entries_.settled}).messages;
  std::vector<std::optional<double>> delays_s(messages.size());
  for (const Waiting& one : unannounced_) {
    const beacon::Burst& burst = one.hearing.burst;
    const auto delay_s = one.scene_time ? std::nullopt : std::optional(seconds_since_end(burst));
    std::fill(delays_s.begin() + one.first_message, delays_s.begin() + one.end_message, delay_s);
    append_record(output::bursts_file.name, output::burst_record(burst));
    board_.add(burst);
    if (listeners_.burst) {
      listeners_.burst(burst, delay_s);
    }
  }
  for (const alerts::Location& location : locations_) {
    const output::ResultFile& file = location.hex_id.empty() ? output::invalid_file : output::locations_file;
    append_record(file.name, output::location_record(location));
    board_.add(location);
    if (listeners_.location) {
      listeners_.location(location);
    }
  }
  for (const alerts::Interferer& interferer : std::exchange(interferers_, {})) {
    append_record(output::interferers_file.name, output::interferer_record(interferer));
    if (listeners_.interferer) {
      listeners_.interferer(interferer);
    }
  }
  for (std::size_t place = 0; listeners_.alert && place < messages.size(); ++place) {
    listeners_.alert(messages[place], delays_s[place]);
  }
  const std::scoped_lock lock(mutex_);
  burst_count_ += std::ssize(std::exchange(unannounced_, {}));
  location_count_ += std::ssize(std::exchange(locations_, {}));
  alert_count_ += std::ssize(messages);
  std::erase(delays_s, std::nullopt);
  for (const auto& delay_s : delays_s) {
    delay_sum_s_ += *delay_s;
    std::for_each(delays_.lower_bound(*delay_s), delays_.end(), [](auto& bucket) { ++bucket.second; });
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
