#include "pipeline/station/alerting/alert_desk.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "drivers/system/host_clock.hpp"
#include "drivers/system/log.hpp"
#include "pipeline/output/records/records.hpp"

namespace sarlut::station {
namespace {

using drivers::host_seconds;

constexpr int most_failed_starts = 3;
constexpr std::ptrdiff_t shown_passes = 20;
/// Longer than any burst takes to come through a radio's ring and graph.
constexpr std::chrono::seconds longest_burst_delay{30};
/// So long after the last word from any radio, the system clock takes over.
constexpr double radios_missed_s = 5.0;

bool keeps_recorded_time(const RadioSettings& radio) {
  return radio.radio.device.time_source == drivers::radio::recorded_time_source;
}

/// A channel stays in doubt until a later pass of its own has fitted.
void report_doubted_passes(const std::vector<alerts::PassReport>& passes, std::vector<Problem>& problems) {
  std::map<std::string, alerts::PassState> latest;
  for (const alerts::PassReport& pass : passes) {
    if (pass.state != alerts::PassState::unchecked) {
      latest[pass.channel] = pass.state;
    }
  }
  for (const auto& [channel, state] : latest) {
    if (state != alerts::PassState::calibrated) {
      problems.push_back({false, fmt::format("the last pass on channel {} did not fit its orbit", channel),
                          "check the station's place, its clock and the orbits"});
    }
  }
}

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
      radios_heard_s_(host_seconds()),
      calibrations_(store_.journal().calibrations()),
      alive_s_(host_seconds()) {
  resume();
  if (settings.network.follow) {
    network_.emplace(settings);
  }
  thread_ = std::thread([this] { work(); });
}

AlertDesk::~AlertDesk() { finish(OpenPasses::keep); }

AlertDesk::EntryKey AlertDesk::key_of(const JournalEntry& entry) {
  const beacon::Burst& burst = entry.burst;
  return {{entry.opens_channel, burst.kind, burst.channel->name,
           burst.hex_id.empty() ? burst.message : burst.hex_id},
          burst.time};
}

bool AlertDesk::was_resumed(const JournalEntry& entry) const {
  // With another calibration, the same burst is timed a little differently.
  constexpr std::chrono::milliseconds same_time{20};
  const auto [what, time] = key_of(entry);
  return resumed_entries_.lower_bound({what, time - same_time}) !=
         resumed_entries_.upper_bound({what, time + same_time});
}

/// The engine's results depend on the entries alone, so this repeats just what is in the outbox already.
void AlertDesk::resume() {
  BurstJournal& journal = store_.journal();
  announcer_.complete_records(journal.latest_records(), !store_.reserve().is_given_up());
  const int failed_starts = journal.failed_starts();
  if (failed_starts >= most_failed_starts) {
    journal.forget_entries();
    journal.set_failed_starts(0);
    lost_passes_ = {false, "the passes that were under way before the restart are given up",
                    fmt::format("the station crashed {} times in a row while it resumed them; `sarlut "
                                "locate` on bursts.jsonl may still give their positions",
                                failed_starts)};
  }
  const std::vector<JournalEntry> entries = journal.entries(settings_.station.site);
  if (entries.empty()) {
    return;
  }
  journal.set_failed_starts(failed_starts + 1);
  start_on_trial_ = true;
  drivers::log_info(fmt::format("resuming with the {} bursts that were received before the restart",
                                std::ranges::count(entries, false, &JournalEntry::opens_channel)));
  resuming_ = true;
  engine_.add(OrbitsChanged{orbits_ = sky_.orbits()});
  for (const JournalEntry& entry : entries) {
    advance(entry.reached);
    give_to_engine(entry);
    resumed_entries_.insert(key_of(entry));
    resumed_channels_.insert(entry.burst.channel);
  }
  advance(journal.settled());
  resuming_ = false;
}

void AlertDesk::add(const FrequencyCalibration& calibration) {
  const std::scoped_lock lock(mutex_);
  new_calibrations_.push_back(calibration);
  calibrations_.push_back(calibration);
  if (calibrations_.size() > BurstJournal::kept_calibrations) {
    calibrations_.erase(calibrations_.begin());
  }
}

void AlertDesk::finish(OpenPasses open_passes) {
  if (thread_.joinable()) {
    std::unique_lock lock(mutex_);
    open_passes_ = open_passes;
    lock.unlock();
    queue_.close();
    thread_.join();
    store_.drain(2.0);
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
    if (last) {
      lock.lock();
      const OpenPasses open_passes = open_passes_;
      lock.unlock();
      if (open_passes != OpenPasses::keep) {
        engine_.finish();
      }
      entries_.nothing_open = open_passes == OpenPasses::report;
    }
    const bool stored = store_and_announce();
    if (last && stored) {
      // The latest records are in their files, which may be rotated before the next start.
      store_.store({.start_succeeded = true});
    } else if (last) {
      drivers::log_error(
          fmt::format("{} alerts could not be stored, and are lost", entries_.messages.size()));
    }

    lock.lock();
    alive_s_ = host_seconds();
    busy_s_ += alive_s_ - start_s;
    meo_ = engine_.meo_status();
    passes_ = engine_.pass_reports();
    passes_.erase(passes_.begin(), passes_.end() - std::min(std::ssize(passes_), shown_passes));
  }
}

bool AlertDesk::store_and_announce() {
  store_.reserve().watch_disk();
  // A second try finds the room that the first one's failure has freed.
  if (!entries_.empty() && !store_.store(entries_) && !store_.store(entries_)) {
    return false;
  }
  announcer_.write_records(entries_.records, !store_.reserve().is_given_up());
  entries_ = {.settled = entries_.settled};
  for (const auto& [event, cause] : std::exchange(unannounced_, {})) {
    announcer_.announce(event, cause);
  }
  return true;
}

void AlertDesk::share(const beacon::Burst& burst) {
  if (settings_.network.share && burst.channel->input != network::shared_input) {
    entries_.shared.push_back(burst);
  }
}

void AlertDesk::take_result(const Event& event) {
  if (resuming_ || std::holds_alternative<Progress>(event)) {
    return;
  }
  handle(
      event, [this](const sit::Message& message) { entries_.messages.push_back(message); },
      [this](const beacon::Burst& burst) { share(burst); },
      [this](const DownlinkSeen& seen) { share(seen.look); },
      [](const Warning& warning) { drivers::log_warning(warning.text); },
      [](const Failure& failure) { drivers::log_error(failure.text); });
  try {
    if (const auto record = output::record_of(event)) {
      entries_.records.push_back({std::string(record->file.name), record->line});
    }
  } catch (const std::exception& error) {
    take_result(Failure{fmt::format("a fault in writing a record: {}", error.what())});
  }
  unannounced_.push_back({event, std::holds_alternative<sit::Message>(event) ? cause_ : std::nullopt});
}

void AlertDesk::advance(std::optional<UtcTime> time) {
  if (time > entries_.settled) {
    entries_.settled = time;
    engine_.add(Progress{*time});
  }
}

void AlertDesk::give_to_engine(const JournalEntry& entry) {
  const beacon::Burst& burst = entry.burst;
  if (entry.opens_channel) {
    return engine_.add(ChannelOpened{burst.channel, true});
  }
  if (burst.channel->input == network::shared_input) {
    return engine_.add_shared(burst);
  }
  // These do not come in order with the others, so they tell nothing of the time.
  if (!burst.late && burst.kind != beacon::BurstKind::carrier &&
      burst.kind != beacon::BurstKind::sarp_record) {
    engine_.add(Progress{burst.time});
    entries_.settled = burst.time;
  }
  engine_.add(burst);
}

void AlertDesk::take(JournalEntry entry) {
  if (was_resumed(entry)) {
    return;
  }
  // The solvers tell by a channel's address that two bursts share a clock.
  for (const auto& known : resumed_channels_) {
    entry.burst.channel = *known == *entry.burst.channel ? known : entry.burst.channel;
  }
  entry.reached = entries_.settled;
  give_to_engine(entry);
  entries_.inputs.push_back(std::move(entry));
}

void AlertDesk::run_engine(const BurstQueue::Due& due) {
  if (const auto orbits = sky_.orbits(); std::exchange(orbits_, orbits) != orbits) {
    engine_.add(OrbitsChanged{orbits});
  }
  for (const BurstQueue::Entry& one : due.bursts) {
    const bool live =
        !one.on_recorded_time && !one.burst.late && one.burst.kind == beacon::BurstKind::message;
    cause_ = live ? std::optional(one.burst) : std::nullopt;
    take({one.burst});
    cause_.reset();
  }
  std::optional<UtcTime> now = due.complete_until;
  if (now) {
    radios_heard_s_ = host_seconds();
  } else if (host_seconds() - radios_heard_s_ > radios_missed_s &&
             std::ranges::none_of(settings_.radios, keeps_recorded_time)) {
    // The final alerts of a pass must not wait for a dead radio.
    now = drivers::system_time() - longest_burst_delay;
  }
  if (network_ && host_seconds() - radios_heard_s_ > radios_missed_s) {
    now = std::max(now, network_->now());
  }
  advance(now);
  if (network_) {
    for (beacon::Burst& burst : network_->take(due.complete_until)) {
      take({std::move(burst)});
    }
  }
  for (const ChannelOpened& opened : due.channels) {
    take({{.time = opened.channel->start.value_or(UtcTime{}), .channel = opened.channel}, true});
  }
  if (now && std::exchange(start_on_trial_, false)) {
    entries_.start_succeeded = true;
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
  if (network_) {
    network_->report(status);
  }
  if (!is_alive()) {
    status.problems.push_back({true, "the station is stuck, and raises no alerts"});
  }
  const std::scoped_lock lock(mutex_);
  if (lost_passes_) {
    status.problems.push_back(*lost_passes_);
  }
  status.calibrations = calibrations_;
  status.meo = meo_;
  status.passes = passes_;
  report_doubted_passes(passes_, status.problems);
  for (const alerts::MeoChannelStatus& channel : meo_.channels) {
    if (!channel.cause.empty()) {
      status.problems.push_back(
          {false, fmt::format("channel {} is left out of positions, as {}", channel.name, channel.cause)});
    }
  }

  status.stages.push_back({"alert", busy_s_});
}

}  // namespace sarlut::station
