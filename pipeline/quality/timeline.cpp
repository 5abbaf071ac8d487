#include "pipeline/quality/timeline.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "calibration/base/statistics.hpp"

namespace sarlut::quality {
namespace {

/// Longer than any path or error of a channel's clock, and half the shortest period of any beacon.
constexpr std::chrono::milliseconds one_transmission{2500};

bool is_second_generation(const std::string& hex_id) { return hex_id.size() > 15; }

std::vector<Transmission> group_hearings(std::vector<const Hearing*> hearings) {
  std::ranges::stable_sort(hearings, {}, &Hearing::time);
  std::vector<Transmission> transmissions;
  for (const Hearing* hearing : hearings) {
    if (transmissions.empty() || hearing->time - transmissions.back().time > one_transmission) {
      transmissions.push_back({hearing->time});
    }
    transmissions.back().expected.emplace(hearing->track, hearing);
  }
  return transmissions;
}

/// From the shorter gaps, as the longer ones hold bursts that were missed.
double period_s_of(const std::vector<Transmission>& heard, const std::string& hex_id) {
  constexpr double longest_period_s = 1200.0;
  std::vector<double> gaps_s;
  for (std::size_t index = 1; index < heard.size(); ++index) {
    gaps_s.push_back(seconds_between(heard[index - 1].time, heard[index].time));
  }
  std::erase_if(gaps_s, [](double gap_s) { return gap_s > longest_period_s; });
  if (gaps_s.size() < 2) {
    return is_second_generation(hex_id) ? 30.0 : 50.0;  // C/S T.018 and T.001.
  }
  std::ranges::sort(gaps_s);
  const double short_s = gaps_s[gaps_s.size() / 10];
  std::erase_if(gaps_s, [short_s](double gap_s) { return gap_s > 1.5 * short_s; });
  return median(gaps_s);
}

/// The times within a stretch at which the beacon must have sent, besides those at which it was heard.
std::vector<UtcTime> missed_times(const Period& stretch, std::span<const Transmission> heard,
                                  double period_s) {
  std::vector<UtcTime> missed;
  // At the ends, only what falls inside however the period varies.
  const auto go_on = [&](UtcTime from, double room_s, double direction) {
    constexpr double period_spread = 0.1;
    for (int count = 1; (count + period_spread) * period_s + 1.0 < room_s; ++count) {
      missed.push_back(add_seconds(from, direction * count * period_s));
    }
  };
  if (heard.empty()) {
    go_on(stretch.from, seconds_between(stretch.from, stretch.until), 1.0);
    return missed;
  }
  go_on(heard.front().time, seconds_between(stretch.from, heard.front().time), -1.0);
  go_on(heard.back().time, seconds_between(heard.back().time, stretch.until), 1.0);
  for (std::size_t index = 1; index < heard.size(); ++index) {
    const double gap_s = seconds_between(heard[index - 1].time, heard[index].time);
    const long periods = std::lround(gap_s / period_s);
    for (long count = 1; count < periods; ++count) {
      missed.push_back(add_seconds(heard[index - 1].time, gap_s * count / periods));
    }
  }
  return missed;
}

void add_missed(BeaconTimeline& timeline, const std::string& hex_id) {
  std::vector<Transmission>& transmissions = timeline.transmissions;
  std::vector<Period> anywhere;
  for (const auto& [track, stretches] : timeline.in_view) {
    anywhere.insert(anywhere.end(), stretches.all().begin(), stretches.all().end());
  }
  const double period_s = period_s_of(transmissions, hex_id);
  const Stretches watched(anywhere);
  std::vector<Transmission> missed;
  for (const Period& stretch : watched.all()) {
    const std::span heard(std::ranges::lower_bound(transmissions, stretch.from, {}, &Transmission::time),
                          std::ranges::upper_bound(transmissions, stretch.until, {}, &Transmission::time));
    for (const UtcTime time : missed_times(stretch, heard, period_s)) {
      missed.push_back({time});
    }
  }
  transmissions.insert(transmissions.end(), missed.begin(), missed.end());
  std::ranges::stable_sort(transmissions, {}, &Transmission::time);

  // A burst that a recording's end has cut is not expected.
  const double length_s = is_second_generation(hex_id) ? 1.0 : 0.35;
  for (Transmission& transmission : transmissions) {
    for (const auto& [track, stretches] : timeline.in_view) {
      if (stretches.holding(
              {add_seconds(transmission.time, -0.25), add_seconds(transmission.time, length_s)}) != nullptr) {
        transmission.expected.emplace(track, nullptr);
      }
    }
  }
}

}  // namespace

Stretches::Stretches(std::vector<Period> periods, std::chrono::milliseconds longest_gap) {
  std::ranges::sort(periods, {}, &Period::from);
  for (const Period& period : periods) {
    if (periods_.empty() || period.from - periods_.back().until > longest_gap) {
      periods_.push_back(period);
    }
    periods_.back().until = std::max(periods_.back().until, period.until);
  }
}

const Period* Stretches::holding(const Period& period) const {
  const auto found = std::ranges::lower_bound(periods_, period.until, {}, &Period::until);
  return found != periods_.end() && found->from <= period.from ? &*found : nullptr;
}

std::map<std::string, BeaconTimeline> timelines_of(const Log& log) {
  std::map<std::string, std::vector<const Hearing*>> hearings;
  for (const Hearing& hearing : log.hearings) {
    hearings[hearing.hex_id].push_back(&hearing);
  }
  std::map<std::string, std::map<Track, std::vector<Period>>> views;
  for (const Watch& watch : log.watches) {
    for (const std::string& hex_id : watch.in_view) {
      views[hex_id][watch.track].push_back({watch.time, watch.until});
      hearings.try_emplace(hex_id);
    }
  }
  std::map<std::string, BeaconTimeline> timelines;
  for (const auto& [hex_id, own] : hearings) {
    BeaconTimeline& timeline = timelines[hex_id] = {group_hearings(own)};
    for (const auto& [track, periods] : views[hex_id]) {
      timeline.in_view.emplace(track, Stretches(periods));
    }
    add_missed(timeline, hex_id);
  }
  for (const Placing& placing : log.placings) {
    std::vector<Transmission>& own = timelines[placing.hex_id].transmissions;
    const auto found =
        std::ranges::lower_bound(own, placing.time - one_transmission, {}, &Transmission::time);
    if (placing.norad_id == 0 && placing.span_s == 0.0 && found != own.end() &&
        found->time <= placing.time + one_transmission) {
      found->alone = &placing;
    }
  }
  return timelines;
}

}  // namespace sarlut::quality
