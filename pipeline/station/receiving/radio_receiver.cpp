#include "pipeline/station/receiving/radio_receiver.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "drivers/system/host_clock.hpp"
#include "drivers/system/log.hpp"
#include "pipeline/receive/setup/channel_plan.hpp"

namespace sarlut::station {
namespace {

using calibration::Link;
using drivers::radio::Block;
using drivers::radio::TimeSource;

/// A burst that begins later than this before a cut may be cut short, and is left to the next take.
constexpr double longest_trail_s = 1.3;
constexpr double same_burst_s = 0.2;
/// A longer gap ends the take.
constexpr double longest_gap_s = 60.0;
constexpr double drift_worth_a_cut_s = 0.05;
constexpr double step_worth_a_pass_s = 1.0;
constexpr double calibration_worth_a_cut_ppm = 0.1;
/// Of a loss that was measured by the host's clock.
constexpr double estimated_gap_sigma_s = 0.02;
constexpr double loss_remembered_s = 60.0;
/// The windows before a stop lack their ends, so what they hold may differ from what an unbroken run finds.
constexpr double unfinished_windows_s = 3.0;

/// Two minutes by default, as opening a radio may mean loading its firmware. Never less than the pause
/// between two attempts.
double patience_s(const RadioSettings& settings) { return 6.0 + 40.0 * settings.radio.timeout_s; }

}  // namespace

RadioReceiver::RadioReceiver(const RadioSettings& settings, Surroundings surroundings)
    : settings_(settings),
      around_(surroundings),
      calibrator_(settings.name, settings.frequency_error_ppm, around_.desk.calibrations()),
      status_{.name = settings.name, .sample_rate_hz = settings.radio.device.sample_rate_hz},
      driver_watch_(patience_s(settings)),
      decoder_watch_(patience_s(settings)),
      radio_(settings.radio, settings.name) {
  for (std::size_t place = 0; place < settings.antennas.size(); ++place) {
    const Antenna& antenna = settings.antennas[place];
    status_.channels.push_back(
        {antenna.name, antenna.link, settings.radio.device.tunings[place].center_hz, antenna.norad_id});
  }
  thread_ = std::thread([this] { work(); });
}

RadioReceiver::~RadioReceiver() {
  stop();
  join();
}

bool RadioReceiver::join() {
  if (thread_.joinable()) {
    thread_.join();
  }
  return radio_.join();
}

BlockPointer RadioReceiver::take_block() {
  BlockPointer block = radio_.take();
  if (!block || block->rows == 0) {
    return block;
  }
  const std::scoped_lock lock(mutex_);
  ++blocks_taken_;
  if (const auto step_s = clock_steps_.add(*block)) {
    drivers::log_warning(
        fmt::format("radio {}: the system clock, which times its bursts, has jumped by {:+.2f} s",
                    settings_.name, *step_s));
    // A larger step ends the take. After a smaller one it may go on, on the time from before.
    if (std::abs(*step_s) < step_worth_a_pass_s) {
      describe_channels(*step_s);
    }
  }
  return block;
}

void RadioReceiver::work() {
  std::deque<BlockPointer> lead_in;
  while ((upcoming_ = upcoming_ ? upcoming_ : take_block())) {
    if (upcoming_->rows == 0) {
      upcoming_ = nullptr;
      continue;
    }
    const bool continues = upcoming_->stream == stream_ && std::isfinite(owned_until_s_.load());
    if (!continues) {
      lead_in.clear();
      reported_.clear();
    }
    owned_from_s_ = continues ? owned_until_s_ - same_burst_s / 2 : -INFINITY;
    owned_until_s_ = INFINITY;
    begin_take(continues, (lead_in.empty() ? upcoming_ : lead_in.front())->first_index);
    TakeRecording recording(*take_, std::move(lead_in), [this] { return next_block(); });
    decode(recording);
    around_.recorder.end(take_);
    lead_in = recording.latest_blocks();
  }
  ended_ = true;
}

std::vector<RadioReceiver::Target> RadioReceiver::targets_at(UtcTime time) {
  std::vector<Target> targets;
  for (const Antenna& antenna : settings_.antennas) {
    const bool scheduled = antenna.link == Link::leo_sarr || (antenna.link == Link::meo && !antenna.norad_id);
    const auto pass = scheduled ? around_.sky.pass_of(antenna.name, time) : std::nullopt;
    targets.push_back({pass ? pass->norad_id : antenna.norad_id,
                       antenna.link == Link::onboard || (pass && antenna.link == Link::leo_sarr)});
  }
  return targets;
}

std::optional<double> RadioReceiver::correction_before_pass_ppm(UtcTime time) const {
  std::vector<FrequencyCalibration> earlier = around_.desk.calibrations();
  std::size_t left_out = 0;
  for (const Antenna& antenna : settings_.antennas) {
    if (const auto pass =
            antenna.link == Link::leo_sarr ? around_.sky.pass_of(antenna.name, time) : std::nullopt) {
      left_out += std::erase_if(earlier, [&](const FrequencyCalibration& one) {
        return one.time >= pass->start && one.time <= pass->end;
      });
    }
  }
  return left_out > 0
             ? std::optional(Calibrator(settings_.name, settings_.frequency_error_ppm, earlier).error_ppm())
             : std::nullopt;
}

void RadioReceiver::begin_take(bool continues, std::int64_t first_index) {
  const Block& block = *upcoming_;
  around_.sky.add_orbits(block.stream->orbits);
  const std::vector<Target> before = std::exchange(targets_, targets_at(block.time));
  // Another antenna's pass may go on across the cut, and must see no step in time or frequency.
  bool steady = false;
  for (std::size_t place = 0; continues && place < before.size(); ++place) {
    steady = steady || (before[place].in_low_pass && before[place] == targets_[place]);
  }
  steady = steady &&
           std::abs(seconds_between(take_->time_of(block.first_index), block.time)) < step_worth_a_pass_s;
  const std::optional<double> before_pass_ppm = correction_before_pass_ppm(block.time);

  const std::scoped_lock lock(mutex_);
  correction_ppm_ = steady ? correction_ppm_ : before_pass_ppm.value_or(calibrator_.error_ppm());
  const double scale = 1.0 + 1e-6 * correction_ppm_;
  const double rate_hz =
      block.stream->sample_rate_hz * (block.time_source == TimeSource::system ? scale : 1.0);
  const UtcTime start = add_seconds(steady ? take_->time_of(block.first_index) : block.time,
                                    static_cast<double>(first_index - block.first_index) / rate_hz);
  Take take{.info = {.name = settings_.name,
                     .container = "radio",
                     .live = true,
                     .station_id = around_.station.id,
                     .station = settings_.site ? settings_.site : around_.station.site,
                     .reference_beacons = around_.station.reference_beacons},
            .first_index = first_index,
            .wanted = false,
            .waits_for_disk = settings_.radio.wait_when_behind};
  for (std::size_t place = 0; place < targets_.size(); ++place) {
    const Antenna& antenna = settings_.antennas[place];
    const Target& target = targets_[place];
    take.info.channels.push_back({.name = antenna.name,
                                  .format = block.stream->format,
                                  .sample_rate_hz = rate_hz,
                                  .center_frequency_hz = block.stream->centers_hz[place] * scale,
                                  .start_time = start,
                                  .start_sigma_s = clock_steps_.sigma_s(block),
                                  .link = antenna.link,
                                  .norad_id = target.norad_id});
    // Without its orbit there is no telling when a satellite passes.
    const bool unscheduled =
        target.norad_id && (!around_.station.site || !around_.sky.orbits()->orbit(*target.norad_id, start));
    take.is_pass = take.is_pass || (target.in_low_pass && antenna.link == Link::leo_sarr);
    take.wanted = take.wanted || target.in_low_pass || antenna.link != Link::leo_sarr || unscheduled;
    watches_[place].listen_to({take.info.channels.back(), settings_.receiver}, target.in_low_pass);
    status_.channels[place].norad_id = target.norad_id;
    status_.channels[place].center_frequency_hz = block.stream->centers_hz[place];
  }
  take_ = std::make_shared<const Take>(std::move(take));
  stream_ = block.stream;
  end_index_ = block.first_index;
  on_recorded_time_ = block.time_source == TimeSource::recorded;
  recorded_time_ = on_recorded_time_ ? std::optional(block.time) : std::nullopt;
  status_.sample_rate_hz = stream_->sample_rate_hz;
  // Recorded stamps are the radio's own too.
  status_.time_source = block.time_source;
  status_.time_sigma_s = clock_steps_.sigma_s(block);
  status_.frequency_error_ppm = correction_ppm_;
  describe_channels(0.0);
}

void RadioReceiver::describe_channels(double extra_sigma_s) {
  status_.time_sigma_s = std::hypot(status_.time_sigma_s, extra_sigma_s);
  const bool free_running = status_.time_source == TimeSource::system && !stream_->disciplined;
  channels_.clear();
  for (std::size_t place = 0; place < take_->info.channels.size(); ++place) {
    calibration::Channel channel = receive::describe_channel(take_->info, place, settings_.receiver);
    channel.start_sigma_s = status_.time_sigma_s;
    channel.clock_rate_sigma = free_running ? 1e-6 * calibrator_.sigma_ppm() : 0.0;
    channels_.push_back(std::make_shared<const calibration::Channel>(channel));
    if (channel.link == Link::meo) {
      around_.desk.queue().expect(channels_.back());
    }
  }
}

bool RadioReceiver::belongs_to_take(const Block& block) {
  const double drift_s = std::abs(seconds_between(take_->time_of(block.first_index), block.time));
  if (drift_s >= step_worth_a_pass_s || targets_at(block.time) != targets_) {
    return false;
  }
  const std::scoped_lock lock(mutex_);
  const double stated_sigma_s = take_->info.channels.front().start_sigma_s;
  const double sigma_s = clock_steps_.sigma_s(block);
  const bool clock_changed = sigma_s > 4 * stated_sigma_s || stated_sigma_s > 4 * sigma_s;
  return std::ranges::any_of(targets_, &Target::in_low_pass) ||
         (drift_s < drift_worth_a_cut_s && !clock_changed &&
          std::abs(calibrator_.error_ppm() - correction_ppm_) < calibration_worth_a_cut_ppm);
}

BlockPointer RadioReceiver::next_block() {
  const bool is_first = upcoming_ != nullptr;
  BlockPointer block = is_first ? std::exchange(upcoming_, nullptr) : take_block();
  if (!block || block->rows == 0) {
    // A replay brings these samples again after the restart.
    if (stopping_ && on_recorded_time_) {
      owned_until_s_ = static_cast<double>(end_index_) / stream_->sample_rate_hz - unfinished_windows_s;
    }
    return nullptr;
  }
  const bool far_later =
      static_cast<double>(block->first_index - end_index_) > longest_gap_s * take_->rate_hz();
  if (!is_first && (far_later || !belongs_to_take(*block))) {
    owned_until_s_ =
        far_later ? INFINITY : static_cast<double>(end_index_) / stream_->sample_rate_hz - longest_trail_s;
    upcoming_ = std::move(block);
    return nullptr;
  }
  end_index_ = block->end_index();
  if (radio_.is_falling_behind()) {
    around_.recorder.give_way();
  }
  around_.recorder.add(take_, block);
  const std::scoped_lock lock(mutex_);
  recorded_time_ = on_recorded_time_ ? std::optional(block->time) : std::nullopt;
  clock_unsynchronised_ = block->time_sigma_s > 1.0 && !settings_.radio.clock_error_s;
  for (std::size_t place = 0; place < watches_.size(); ++place) {
    watches_[place].add(block->channel(place), block->first_index);
  }
  if (block->after_estimated_gap) {
    describe_channels(estimated_gap_sigma_s);
  }
  return block;
}

double RadioReceiver::stream_seconds(UtcTime time) const {
  const double rows = seconds_between(take_->time_of(take_->first_index), time) * take_->rate_hz();
  return (static_cast<double>(take_->first_index) + rows) / stream_->sample_rate_hz;
}

void RadioReceiver::on_calibration(const std::optional<FrequencyCalibration>& calibration) {
  if (calibration) {
    around_.desk.add(*calibration);
  }
}

void RadioReceiver::on_burst(beacon::Burst burst) {
  const bool is_transmission =
      burst.kind == beacon::BurstKind::message || burst.kind == beacon::BurstKind::invalid;
  const double stream_s = stream_seconds(burst.time);
  std::erase_if(reported_,
                [&](const ReportedBurst& one) { return one.stream_s < stream_s - TakeRecording::overlap_s; });
  const auto is_repeat = [&](const ReportedBurst& one) {
    return one.burst.channel->name == burst.channel->name && one.burst.hex_id == burst.hex_id &&
           (!burst.hex_id.empty() || one.burst.message == burst.message) &&
           std::abs(one.stream_s - stream_s) < same_burst_s;
  };
  if (stream_s < owned_from_s_ || stream_s > owned_until_s_ ||
      (is_transmission && std::ranges::any_of(reported_, is_repeat))) {
    return;
  }
  if (is_transmission) {
    reported_.push_back({burst, stream_s});
  }
  const std::scoped_lock lock(mutex_);
  const auto channel = std::ranges::find(status_.channels, burst.channel->name, &ChannelStatus::name);
  channel->bursts += burst.kind == beacon::BurstKind::message ? 1 : 0;
  if (burst.kind == beacon::BurstKind::message || burst.kind == beacon::BurstKind::sarp_record) {
    watches_.at(channel - status_.channels.begin()).note_message();
  }
  burst.channel = channels_.at(channel - status_.channels.begin());
  around_.desk.queue().add(burst, on_recorded_time_);

  const calibration::ReferenceBeacon* reference = around_.station.find_reference(burst.hex_id);
  if (reference != nullptr && !burst.late && channel->link == Link::direct && burst.frequency_hz) {
    const double error_ppm = correction_ppm_ + 1e6 * (reference->frequency_hz / *burst.frequency_hz - 1.0);
    on_calibration(calibrator_.add_reference_beacon(burst.time, error_ppm));
  }
}

void RadioReceiver::on_progress(const Progress& progress) {
  const double stream_s = stream_seconds(progress.complete_until);
  if (stream_s > owned_from_s_ && stream_s < owned_until_s_ - same_burst_s) {
    around_.desk.queue().advance(settings_.name, progress.complete_until);
  }
}

void RadioReceiver::decode(TakeRecording& recording) {
  receive::Settings settings = settings_.receiver;
  settings.orbits = around_.sky.orbits();
  settings.look_back = receive::LookBack::late;
  settings.probes.report = [this](const receive::Report& so_far) {
    const std::scoped_lock lock(mutex_);
    running_ = {so_far.counters, so_far.seconds};
    fault_.clear();
  };
  settings.probes.spectrum = [this](const receive::SpectrumLine& line) {
    SpectrumRow row{settings_.antennas[line.channel].name, line.time, line.low_hz, line.high_hz};
    std::ranges::transform(line.levels_db, std::back_inserter(row.levels_db), [](float level_db) {
      return level_db > 0.0F ? static_cast<std::uint8_t>(std::min(level_db, 255.0F)) : 0;
    });
    if (const double stream_s = stream_seconds(line.time);
        stream_s > owned_from_s_ && stream_s < owned_until_s_) {
      around_.board.add(std::move(row));
    }
  };
  if (!stream_->disciplined) {
    settings.probes.carrier_error = [this](UtcTime time, double error) {
      const std::scoped_lock lock(mutex_);
      on_calibration(calibrator_.add_carrier(time, correction_ppm_ - 1e6 * error));
    };
  }
  const EventSink sink =
      sink_of([this](const beacon::Burst& burst) { on_burst(burst); },
              [this](const Progress& progress) { on_progress(progress); },
              [this](const Warning& warning) {
                drivers::log_warning(fmt::format("radio {}: {}", settings_.name, warning.text));
              });

  try {
    (void)around_.graph.receive(recording, settings, sink);
  } catch (const std::exception& error) {
    std::unique_lock lock(mutex_);
    fault_ = error.what();
    ++faults_;
    lock.unlock();
    // A fault that recurs must not make this a busy loop.
    owned_until_s_ = INFINITY;
    for (int skipped = 0; skipped < 20 && next_block(); ++skipped) {
    }
    stream_ = nullptr;
  }
  const std::scoped_lock lock(mutex_);
  finished_.counters += std::exchange(running_.counters, {});
  finished_.seconds += std::exchange(running_.seconds, {});
}

std::optional<UtcTime> RadioReceiver::recorded_time() const {
  const std::scoped_lock lock(mutex_);
  return recorded_time_;
}

void RadioReceiver::report(Status& status) {
  const drivers::radio::RadioState state = radio_.state();
  const std::scoped_lock lock(mutex_);
  receive::Report total = finished_;
  total.counters += running_.counters;
  total.seconds += running_.seconds;
  RadioStatus& radio = status.radios.emplace_back(status_);
  radio.state = state.phase;
  radio.error = state.error;
  radio.backlog_s = state.backlog_s;
  radio.samples = state.samples;
  radio.losses = {{"overflows", state.overflows},
                  {"stream_errors", state.stream_errors},
                  {"failures", state.failures},
                  {"lost_samples", state.lost_samples},
                  {"dropped_samples", state.dropped_samples},
                  {"unusable_values", total.counters.unusable_values},
                  {"skipped_candidates", total.counters.skipped_candidates},
                  {"undecoded_bursts", total.counters.undecoded_bursts},
                  {"unread_records", total.counters.sarp_unread_records},
                  {"decoder_faults", faults_}};
  // What a radio heard before it went down says nothing of the present.
  for (std::size_t place = 0; place < watches_.size() && state.phase != RadioPhase::failed; ++place) {
    watches_[place].report(radio.channels[place], status.problems);
  }
  // All but the first, reading, which is spent waiting.
  const auto stages = total.seconds.named();
  for (const auto& [stage, seconds] : std::span(stages).subspan(1)) {
    status.stages.push_back({stage, seconds});
  }

  const double now_s = drivers::host_seconds();
  lost_at_s_ = state.lost_samples > last_reported_.lost_samples ? now_s : lost_at_s_;
  dropped_at_s_ = state.dropped_samples > last_reported_.dropped_samples ? now_s : dropped_at_s_;
  last_reported_ = state;
  const auto note = [&](bool holds, bool grave, std::string_view what, const std::string& cause = "") {
    if (holds) {
      status.problems.push_back({grave, fmt::format("radio {} {}", settings_.name, what), cause});
    }
  };
  if (radio.state == RadioPhase::opening) {
    status.problems.push_back(
        {.grave = true, .text = fmt::format("radio {} is being opened", settings_.name), .routine = true});
  }
  note(radio.state == RadioPhase::failed, true, "is down", state.error);
  note(!state.bad_settings.empty(), false, "is not set as its configuration says", state.bad_settings);
  note(!state.missing_lock.empty(), false, "has a clock that is not locked", state.missing_lock);
  note(state.other_rate_hz.has_value(), true, "does not deliver the rate that it states",
       fmt::format(
           "about {:.3g} MS/s arrive, not {:g}; choose another of the rates that `sarlut devices` lists",
           state.other_rate_hz.value_or(0.0) / 1e6, radio.sample_rate_hz / 1e6));
  note(!fault_.empty(), true, "cannot be decoded", fault_);
  // Too many samples overload any processor, which is then not to blame.
  note(now_s - dropped_at_s_ < loss_remembered_s && !state.other_rate_hz, true,
       "has lost samples, as the computer is too busy to decode them");
  note(now_s - lost_at_s_ < loss_remembered_s, false, "has lost samples before they reached sarlut");
  note(clock_steps_.recent_steps_s() > 0.0, false, "takes its time from a system clock that has jumped",
       fmt::format("for 20 minutes its positions allow for an error of {:.2f} s",
                   clock_steps_.recent_steps_s()));
  const bool decoder_hangs = decoder_watch_.has_stalled(blocks_taken_, state.backlog_s == 0.0, now_s);
  const bool driver_hangs =
      driver_watch_.has_stalled(state.samples + state.failures, state.phase == RadioPhase::ended, now_s);
  note(decoder_hangs, true, "has a decoder that hangs", "the station must be restarted");
  note(driver_hangs && !decoder_hangs, true, "has a driver that hangs", "the station must be restarted");
  hangs_ = decoder_hangs || driver_hangs;
  note(clock_unsynchronised_, false, "takes its time from a system clock that is not synchronised",
       "install chrony, or state its error as clock_error_s");
}

}  // namespace sarlut::station
