#include "pipeline/alerts/sarp/sarp_memory.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "calibration/base/low_orbit.hpp"
#include "calibration/base/text.hpp"
#include "pipeline/locate/doppler/doppler.hpp"

namespace sarlut::alerts {
namespace {

using namespace std::chrono_literals;

/// Playback has gone once round when it brings nothing new. A weak downlink may bring a little for ever.
constexpr auto playback_silence = 30s;
constexpr auto longest_playback = 240s;
/// DopplerAlerts reports a pass that the repeater relayed too, and must come first.
constexpr auto real_time_silence = beacon_silence + 1s;
/// Less than the 46.6 hours after which the time codes come again.
constexpr auto sarp_memory_span = 46h;
constexpr double sarp_frequency_sigma_hz = 0.35;

bool same_first_field(const beacon::Burst& one, const beacon::Burst& other) {
  return one.message.compare(0, first_field_digits, other.message, 0, first_field_digits) == 0;
}

bool is_near(UtcTime time, UtcTime first, UtcTime last) {
  return time > first - longest_pass && time < last + longest_pass;
}

/// Cuts bursts that are in order of time into passes.
template <typename Dated>
std::vector<std::span<const Dated>> sarp_passes(const std::vector<Dated>& dated) {
  std::vector<std::span<const Dated>> passes;
  for (auto first = dated.begin(); first != dated.end();) {
    auto end = std::adjacent_find(first, dated.end(), [](const Dated& one, const Dated& next) {
      return next.burst.time - one.burst.time > longest_pass;
    });
    end += static_cast<int>(end != dated.end());
    passes.emplace_back(first, end);
    first = end;
  }
  return passes;
}

}  // namespace

Channel processor_channel(const beacon::Burst& stored) {
  Channel downlink = *stored.channel;
  const auto& clock = stored.sarp.value().clock;
  downlink.link = calibration::Link::onboard;
  downlink.clock_rate_sigma = 0.0;
  // Rounded up, so that the bursts of a pass come to share one channel.
  downlink.start_sigma_s =
      std::ceil(100.0 * std::hypot(clock ? clock->sigma_s : downlink.start_sigma_s, stored.time_sigma_s)) /
      100.0;
  return downlink;
}

SarpMemory::SarpMemory(int norad_id, Context& context, PassCalibrator& calibrator, Report report)
    : norad_id_(norad_id), context_(context), calibrator_(calibrator), report_(std::move(report)) {}

void SarpMemory::add_repeated(const beacon::Burst& heard) {
  forget_before(heard.time);
  logs_[heard.hex_id].repeated.push_back(heard);
}

void SarpMemory::forget_before(UtcTime now) {
  if (std::chrono::abs(now - last_pruned_) < longest_pass) {
    return;
  }
  last_pruned_ = now;
  const auto is_old = [&](const beacon::Burst& burst) {
    return std::chrono::abs(now - burst.time) > sarp_memory_span;
  };
  for (auto& [hex_id, log] : logs_) {
    std::erase_if(log.records, [&](const auto& entry) { return is_old(entry.second.record); });
    std::erase_if(log.repeated, [&](const beacon::Burst& heard) { return is_old(heard); });
  }
  std::erase_if(
      logs_, [](const auto& entry) { return entry.second.records.empty() && entry.second.repeated.empty(); });
}

void SarpMemory::add(const beacon::Burst& record) {
  const beacon::SarpOrigin& origin = record.sarp.value();
  if (last_arrival_ && (record.time - *last_arrival_ > longest_pass || *last_arrival_ - record.time > 1min)) {
    settle(*last_arrival_, true);
    clock_trusted_ = clock_given_;
    disagreements_ = 0;
  }
  channel_ = record.channel;
  if (!std::exchange(last_arrival_, record.time)) {
    take_given_calibration();
  }
  forget_before(record.time);
  Log& log = logs_[record.hex_id];
  if (!origin.playback && !set_clock(record, log)) {
    return;
  }
  const auto [place, is_new] = log.records.try_emplace(origin.time_code, Entry{record});
  if (!is_new) {
    Entry& known = place->second;
    if (!known.retired && clock_.is_set() && record.time - known.record.time > longest_pass) {
      trust_clock(record.time);  // The memory has lasted from an earlier contact, so the counter has too.
    }
    const auto flaws = [](const beacon::Burst& copy) {
      return std::pair(!copy.complete, copy.corrected_bits);
    };
    if (known.written || flaws(record) >= flaws(known.record)) {
      return;
    }
    known.record = record;  // The downlink had damaged the first copy.
  }
  if (origin.playback) {
    await_playback(log, record.time);
  } else {
    const auto in_pass = std::ranges::count_if(
        publish(log), [&](const Dated& each) { return is_near(each.burst.time, record.time, record.time); });
    const bool first_news =
        context_.station.alert_early && (in_pass == 1 || in_pass == locate::fewest_doppler_measurements);
    log.due = record.time + (first_news ? 0s : real_time_silence);
    real_time_deadline_ = std::min(real_time_deadline_, log.due);
  }
}

void SarpMemory::take_given_calibration() {
  const auto& given = context_.station.sarp_calibrations;
  const auto own = std::ranges::find(given, norad_id_, &SarpCalibration::norad_id);
  if (own != given.end() && channel_->start_known) {
    clock_ = SarpClock(*own);
    clock_given_ = clock_trusted_ = true;
  }
}

void SarpMemory::await_playback(Log& log, UtcTime now) {
  log.awaits_playback = true;
  playback_ = {playback_ ? playback_->first : now, now};
}

void SarpMemory::trust_clock(UtcTime now) {
  if (std::exchange(clock_trusted_, true)) {
    return;
  }
  for (auto& [hex_id, log] : logs_) {
    for (auto& [code, entry] : log.records) {
      if (std::exchange(entry.lacks_date, false) && !entry.retired) {
        entry.reported = false;
        await_playback(log, now);
      }
    }
  }
}

void SarpMemory::discard_clock(UtcTime now) {
  for (auto& [hex_id, log] : logs_) {
    for (auto& [code, entry] : log.records) {
      entry.retired = entry.retired || !is_near(entry.record.time, now, now);
      entry.lacks_date = entry.written;
    }
  }
  clock_ = {};
  clock_given_ = clock_trusted_ = false;
}

bool SarpMemory::set_clock(const beacon::Burst& burst, const Log& log) {
  constexpr double usual_downlink_s = 6.5e-3;
  const std::int32_t code = burst.sarp.value().time_code;
  if (clock_.is_set() && !clock_.agrees(code, burst.time)) {
    // A single record that disagrees may be corrupt, and is no reason to drop the clock.
    if (clock_trusted_ && ++disagreements_ < 2) {
      return false;
    }
    context_.complain(*channel_, "time code",
                      clock_given_ ? "the processed data's time code does not fit --sarp-calibration and the "
                                     "recording's start, so its real-time records set it instead"
                                   : "the processed data's time code has jumped, as when the satellite's "
                                     "processor starts again or a recording's start is wrong");
    discard_clock(burst.time);
  }
  disagreements_ = 0;
  clock_.add_arrival(code, burst.time);
  if (!log.repeated.empty()) {
    const UtcTime repeated = log.repeated.back().time;
    if (const double delay_s = seconds_between(repeated, burst.time);
        delay_s > 0.0 && delay_s < SarpClock::longest_delay_s) {
      clock_.add_repeated(code, add_seconds(repeated, -usual_downlink_s));
    }
  }
  trust_clock(burst.time);
  return true;
}

beacon::RecordingClock SarpMemory::recording_clock() const {
  beacon::RecordingClock clock = calibrator_.clock_of(*channel_, last_arrival_.value());
  return clock_.is_on_utc() ? beacon::RecordingClock{.norad_id = clock.norad_id} : clock;
}

std::vector<SarpMemory::Dated> SarpMemory::dated(Log& log) const {
  const auto borne_out = [&log](const Entry& entry, const auto& agrees) {
    return std::ranges::any_of(
               log.records,
               [&](const auto& other) { return &other.second != &entry && agrees(other.second.record); }) ||
           std::ranges::any_of(log.repeated, [&](const beacon::Burst& heard) { return agrees(heard); });
  };
  std::vector<Dated> dated;
  for (auto& [code, entry] : log.records) {
    const beacon::Burst& record = entry.record;
    if (entry.retired ||
        (record.sarp->first_field_errors >= 2 && !borne_out(entry, [&](const beacon::Burst& other) {
           return (!other.sarp || other.sarp->first_field_errors <= 2) && same_first_field(other, record);
         }))) {
      continue;
    }
    beacon::Burst burst = record;
    burst.kind = beacon::BurstKind::message;
    burst.sarp->unconfirmed_message.clear();
    if (!record.sarp->unconfirmed_message.empty() && borne_out(entry, [&](const beacon::Burst& other) {
          return other.complete && other.message == record.sarp->unconfirmed_message;
        })) {
      burst.message = record.sarp->unconfirmed_message;
      burst.complete = true;
      burst.corrected_bits += 2;
    }
    burst.frequency_hz = clock_.true_hz(burst.frequency_hz.value_or(0.0));
    burst.frequency_sigma_hz = sarp_frequency_sigma_hz;
    burst.sarp.value().dated = clock_trusted_;
    if (clock_trusted_) {
      burst.time = clock_.time_of(code, burst.time);
      burst.time_sigma_s = clock_.time_sigma_s(burst.time);
      burst.sarp->clock = recording_clock();
    }
    dated.push_back({std::move(burst), &entry});
  }
  std::ranges::stable_sort(dated, {}, [](const Dated& each) { return each.burst.time; });
  return dated;
}

std::vector<SarpMemory::Dated> SarpMemory::publish(Log& log) {
  std::vector<Dated> all = dated(log);
  for (const Dated& each : all) {
    if (std::exchange(each.entry->written, true)) {
      continue;
    }
    each.entry->lacks_date = !clock_trusted_;
    const bool repeated =
        clock_trusted_ && std::ranges::any_of(log.repeated, [&](const beacon::Burst& heard) {
          return std::chrono::abs(heard.time - each.burst.time) < 2500ms;
        });
    if (repeated) {
      each.entry->reported = true;
    } else {
      context_.sink(each.burst);
    }
  }
  return all;
}

std::vector<beacon::Burst> SarpMemory::as_heard(std::span<const Dated> pass) const {
  beacon::Burst first = pass.front().burst;
  first.channel = channel_;
  const auto channel = std::make_shared<Channel>(processor_channel(first));
  channel->frequency_error_sigma_hz = clock_.frequency_sigma_hz();
  std::vector<beacon::Burst> heard;
  for (const Dated& each : pass) {
    beacon::Burst& burst = heard.emplace_back(each.burst);
    burst.channel = channel;
    burst.time_sigma_s = sarp_count_sigma_s;
    if (!clock_trusted_) {
      burst.frequency_hz.reset();  // No position may rest on a time of arrival.
    }
    each.entry->reported = true;
  }
  return heard;
}

BeaconEvent SarpMemory::merged(BeaconEvent event) {
  const auto log = logs_.find(event.bursts().front().hex_id);
  if (log == logs_.end() || !clock_trusted_) {
    return event;
  }
  std::vector<Dated> pass = publish(log->second);
  std::erase_if(pass, [&](const Dated& each) {
    return !is_near(each.burst.time, event.first_time(), event.last_time());
  });
  if (!pass.empty()) {
    for (beacon::Burst& heard : as_heard(pass)) {
      event.add(std::move(heard));
    }
  }
  return event;
}

void SarpMemory::calibrate() {
  for (const calibration::ReferenceBeacon& reference : context_.station.reference_beacons) {
    const auto log = logs_.find(reference.plain_id());
    const std::vector<Dated> all = log != logs_.end() ? dated(log->second) : std::vector<Dated>{};
    const auto passes = sarp_passes(all);
    const auto longest = std::ranges::max_element(
        passes, {}, [](auto pass) { return pass.front().entry->reported ? 0 : pass.size(); });
    const beacon::RecordingClock recording = recording_clock();
    const auto orbit =
        passes.empty() ? nullptr
                       : context_.orbits.orbit(recording.norad_id.value_or(0), longest->front().burst.time);
    if (orbit == nullptr) {
      continue;
    }
    std::vector<beacon::Burst> bursts;
    std::ranges::transform(*longest, std::back_inserter(bursts), &Dated::burst);
    try {
      clock_.add_reference(bursts, recording.correction_s, reference, *orbit);
    } catch (const calibration::OrbitError&) {
      // A missing orbit is reported later, by the solver that needs it.
    }
  }
}

void SarpMemory::collect(Log& log, std::vector<Pass>& passes) {
  const std::vector<Dated> all = publish(log);
  bool follows_new = false;
  for (const std::span<const Dated> pass : sarp_passes(all)) {
    const bool is_new = std::ranges::any_of(pass, [](const Dated& each) { return !each.entry->reported; });
    follows_new = follows_new || is_new;
    if (!is_new && !(follows_new && &pass.back() == &all.back())) {
      continue;
    }
    const std::vector<beacon::Burst> heard = as_heard(pass);
    BeaconEvent event;
    std::ranges::for_each(heard, [&](const beacon::Burst& each) { event.add(each); });
    for (const beacon::Burst& repeated : log.repeated) {
      if (clock_trusted_ && is_near(repeated.time, pass.front().burst.time, pass.back().burst.time)) {
        event.add(repeated);
      }
    }
    passes.push_back({std::move(event), is_new});
  }
}

UtcTime SarpMemory::playback_deadline() const {
  if (!playback_) {
    return UtcTime::max();
  }
  // Without a clock, a real-time record may yet come while the stream lasts.
  return clock_trusted_ ? std::min(playback_->first + longest_playback, playback_->second + playback_silence)
                        : last_arrival_.value() + 2 * playback_silence;
}

UtcTime SarpMemory::deadline() const { return std::min(playback_deadline(), real_time_deadline_); }

void SarpMemory::settle(UtcTime now, bool all) {
  const bool playback_due = playback_ && (all || now >= playback_deadline());
  if (playback_due) {
    playback_.reset();
    if (!clock_trusted_) {
      context_.complain(
          *channel_, "undated",
          "the bursts that the satellite had stored cannot be dated, as it heard none during the pass; they "
          "bear the time at which they came down, and give no position; give --sarp-calibration");
    }
  }
  if (clock_trusted_ && (playback_due || all) && channel_->start_known) {
    calibrate();
  }
  std::vector<Pass> passes;
  real_time_deadline_ = UtcTime::max();
  for (auto& [hex_id, log] : logs_) {
    if (now >= log.due || (all && log.due != UtcTime::max())) {
      log.due = UtcTime::max();
      collect(log, passes);
    } else if (playback_due && log.awaits_playback) {
      collect(log, passes);
    }
    log.awaits_playback = log.awaits_playback && !playback_due;
    real_time_deadline_ = std::min(real_time_deadline_, log.due);
  }
  std::ranges::stable_sort(passes, {}, [](const Pass& pass) { return pass.event.last_time(); });
  report_(passes, now);
}

}  // namespace sarlut::alerts
