#include "pipeline/quality/recorder.hpp"

#include <algorithm>

#include "calibration/base/low_orbit.hpp"
#include "calibration/earth/frames.hpp"
#include "calibration/orbits/motion/orbit.hpp"
#include "pipeline/beacon/message/identity.hpp"
#include "pipeline/locate/arrival/solver.hpp"

namespace sarlut::quality {
namespace {

using calibration::Channel;
using calibration::Link;

/// A low satellite climbs half a degree in this time.
constexpr std::chrono::seconds view_step{10};
/// Channels and beacons, beyond which what is held is written out or forgotten.
constexpr std::size_t most_held = 20'000;

Track track_of(const Channel& channel) {
  return {channel.station_id.value_or(0), channel.name, channel.link, channel.norad_id.value_or(0)};
}

/// Otherwise only its bursts tell when anyone listened.
bool states_its_time(const Channel& channel) {
  // A table's rows may lie years apart.
  constexpr std::chrono::days longest_recording{31};
  return channel.start && channel.end && !channel.has_pauses &&
         *channel.end - *channel.start <= longest_recording;
}

std::vector<std::string> messages_in(const sit::Message& alert) {
  std::vector<std::string> messages;
  const auto add = [&](const auto& items) {
    for (const auto& item : items) {
      messages.push_back(item.beacon_message);
    }
  };
  if (const auto* doppler = std::get_if<sit::DopplerAlert>(&alert)) {
    add(doppler->solutions);
  } else if (const auto* unlocated = std::get_if<sit::UnlocatedAlert>(&alert)) {
    add(unlocated->detections);
  } else if (const auto* meo = std::get_if<sit::MeoAlert>(&alert)) {
    add(meo->solutions);
  }
  std::erase(messages, "");
  return messages;
}

}  // namespace

void Recorder::know(const std::vector<calibration::ReferenceBeacon>& beacons) {
  for (const calibration::ReferenceBeacon& beacon : beacons) {
    places_[beacon.plain_id()] = beacon.site;
  }
}

std::vector<std::string> Recorder::beacons_in_view(const Channel& channel, UtcTime time) const {
  constexpr double lowest_elevation_deg = 5.0;  // At both ends (C/S T.019, Annex F).
  constexpr double direct_range_m = 5e3;
  std::optional<calibration::Vector3> satellite_m;
  try {
    const auto orbit = orbits_ && !places_.empty() && channel.start_known
                           ? orbits_->orbit(channel.norad_id.value_or(0), time)
                           : nullptr;
    satellite_m = orbit ? std::optional(orbit->position_m(time)) : std::nullopt;
  } catch (const calibration::OrbitError&) {
    // Then only what it hears is expected of it.
  }
  const auto sees_it = [&](const Site& site) {
    return satellite_m ? calibration::LocalFrame(site).elevation_deg(*satellite_m) >= lowest_elevation_deg
                       : channel.link == Link::geo;
  };
  std::vector<std::string> in_view;
  for (const auto& [hex_id, place] : places_) {
    const Site station = channel.link == Link::onboard ? place : channel.station.value_or(place);
    if (channel.link == Link::direct
            ? (calibration::to_earth_fixed(station) - calibration::to_earth_fixed(place)).norm() <
                  direct_range_m
            : sees_it(place) && sees_it(station)) {
      in_view.push_back(hex_id);
    }
  }
  return in_view;
}

void Recorder::write(const Watch& watch) {
  if (watch.until > watch.time) {
    lines_ += log_line(watch);
  }
}

void Recorder::watch(const Channel& channel, UtcTime time, std::chrono::seconds longest_gap, bool is_down) {
  const auto begun_at = [&](UtcTime start) {
    return Watch{start, track_of(channel), start, is_live_, is_down, beacons_in_view(channel, start)};
  };
  auto own = watches_.find(track_of(channel));
  own = own != watches_.end() ? own : watches_.emplace(track_of(channel), begun_at(time)).first;
  Watch& open = own->second;
  if (std::chrono::abs(time - open.until) > longest_gap || open.down != is_down) {
    write(std::exchange(open, begun_at(time)));
  }
  // The view is looked at on whole multiples of the step.
  for (UtcTime next = open.until - open.until.time_since_epoch() % view_step + view_step; next <= time;
       next += view_step) {
    open.until = next;
    if (Watch later = begun_at(next);
        later.in_view != open.in_view || next - open.time >= std::chrono::hours(24)) {
      write(std::exchange(open, std::move(later)));
    }
  }
  open.until = std::max(open.until, time);
}

void Recorder::note_channel(const Channel& channel, UtcTime now, bool is_down, double received_s) {
  // A longer step of the clock, with no samples to fill it, is time in which nobody listened.
  constexpr std::chrono::seconds longest_gap{30};
  live_now_ = now;
  const UtcTime since = add_seconds(now, -received_s);
  watch(channel, since, longest_gap, is_down);
  watch(channel, now, longest_gap + std::chrono::ceil<std::chrono::seconds>(now - since), is_down);
}

void Recorder::add_channel(const Channel& channel) {
  if (is_live_ || !states_its_time(channel)) {
    return;
  }
  if (recordings_.size() == most_held) {
    recordings_.clear();
  }
  const UtcTime start = channel.start.value();
  const UtcTime end = channel.end.value();
  if (recordings_.emplace(track_of(channel), start, end).second) {
    watch(channel, start, {}, false);
    watch(channel, end, std::chrono::ceil<std::chrono::seconds>(end - start), false);
    write(watches_.extract(track_of(channel)).mapped());
  }
}

void Recorder::await_alert(const beacon::Burst& burst) {
  if (unanswered_.size() == most_held) {
    unanswered_.clear();
  }
  const Unanswered fresh{{burst.time, track_of(*burst.channel)}, burst.time};
  auto& [own, before] = unanswered_.try_emplace(burst.hex_id, std::array{fresh, fresh}).first->second;
  if (burst.time - own.last_heard > longest_pass || own.first.time - burst.time > longest_pass) {
    before = std::exchange(own, fresh);
  }
  own.first = burst.time < own.first.time ? fresh.first : own.first;
  own.last_heard = std::max(own.last_heard, burst.time);
}

void Recorder::add_burst(const beacon::Burst& burst) {
  // What a satellite has stored was not heard at its time.
  if (burst.sarp) {
    return;
  }
  const Channel& channel = *burst.channel;
  add_channel(channel);
  if (!is_live_ && !states_its_time(channel)) {
    watch(channel, burst.time, std::chrono::minutes(10), false);
  }
  const UtcTime minute = std::chrono::floor<std::chrono::minutes>(burst.time);
  Activity& activity =
      activity_.try_emplace(track_of(channel), Activity{minute, track_of(channel)}).first->second;
  if (activity.time != minute) {
    lines_ += log_line(std::exchange(activity, {minute, activity.track}));
  }
  activity.seconds |= std::uint64_t{1} << static_cast<unsigned>(seconds_between(minute, burst.time));
  if (places_.contains(burst.hex_id)) {
    lines_ += log_line(Hearing{burst.time, track_of(channel), burst.hex_id, burst.complete, burst.cn0_dbhz});
  }
  if (!burst.self_test) {
    await_alert(burst);
  }
  if (activity_.size() + watches_.size() > most_held) {
    flush();
    watches_.clear();
  }
}

void Recorder::add_location(const locate::Location& location) {
  const auto place = places_.find(location.hex_id);
  if (place == places_.end()) {
    return;
  }
  const auto error_km = [&](const locate::Position& position) {
    return locate::distance_km(position, place->second.lat_deg, place->second.lon_deg);
  };
  if (const auto& pass = location.doppler) {
    const auto nearer = std::ranges::min_element(location.positions, {}, error_km);
    const double cross_track_deg = std::abs(pass->cross_track_deg);
    const bool is_nominal =
        location.bursts >= 4 && pass->window_factor == 0 && cross_track_deg >= 1.0 && cross_track_deg <= 20.0;
    lines_ += log_line(Placing{pass->tca, location.hex_id, error_km(*nearer), nearer->expected_error_km, 0.0,
                               pass->norad_id, is_nominal, nearer == location.positions.begin()});
  } else if (const auto& arrival = location.arrival) {
    lines_ +=
        log_line(Placing{arrival->time, location.hex_id, error_km(location.positions.front()),
                         location.expected_error_km, seconds_between(arrival->first_time, arrival->time)});
  }
}

void Recorder::add_alert(const std::string& message, UtcTime sent) {
  const auto found = unanswered_.find(beacon::identify(message).hex_id);
  if (found == unanswered_.end()) {
    return;
  }
  for (Unanswered& own : found->second) {
    AlertDelay delay = own.first;
    delay.delay_s = seconds_between(delay.time, std::max(sent, live_now_.value_or(sent)));
    if (delay.delay_s >= 0.0 && delay.delay_s < 3600.0) {
      lines_ += std::exchange(own.has_alert, true) ? "" : log_line(delay);
      return;
    }
  }
}

void Recorder::add(const Event& event) {
  handle(
      event, [this](const OrbitsChanged& changed) { orbits_ = changed.orbits; },
      [this](const ChannelOpened& opened) { add_channel(*opened.channel); },
      [this](const beacon::Burst& burst) { add_burst(burst); },
      [this](const locate::Location& location) { add_location(location); },
      [this](const sit::Message& alert) {
        for (const std::string& message : messages_in(alert)) {
          add_alert(message, sit::header_of(alert).sent);
        }
      });
}

void Recorder::add(const std::vector<alerts::ReferenceCheck>& checks) {
  const auto known = std::exchange(checks_, {});
  for (const alerts::ReferenceCheck& check : checks) {
    if (!known.contains(*checks_.emplace(check.time, check.hex_id).first)) {
      lines_ += log_line(Placing{check.time, check.hex_id, check.error_km, check.expected_error_km});
    }
  }
}

void Recorder::flush() {
  for (const auto& [track, activity] : std::exchange(activity_, {})) {
    lines_ += log_line(activity);
  }
  for (auto& [track, watch] : watches_) {
    write(watch);
    watch.time = watch.until;
  }
}

}  // namespace sarlut::quality
