#include "pipeline/quality/outages.hpp"

#include <algorithm>

namespace sarlut::quality {
namespace {

/// All that is known of one channel, on whatever satellites. The times are in order, and each is there once.
struct ChannelRecord {
  std::vector<Period> up;
  std::optional<Period> live;   ///< From its first live watch to its last.
  std::vector<UtcTime> heard;   ///< The seconds in which it decoded anything.
  std::vector<UtcTime> missed;  ///< Transmissions of beacons of known place.
};

Track without_satellite(Track track) {
  track.norad_id = 0;
  return track;
}

void put_in_order(std::vector<UtcTime>& times) {
  std::ranges::sort(times);
  times.erase(std::unique(times.begin(), times.end()), times.end());
}

double count_within(const std::vector<UtcTime>& times, UtcTime from, UtcTime until) {
  return static_cast<double>(std::ranges::lower_bound(times, until) - std::ranges::lower_bound(times, from));
}

std::map<Track, ChannelRecord> gather_channels(const Log& log,
                                               const std::map<std::string, BeaconTimeline>& timelines) {
  std::map<Track, ChannelRecord> channels;
  for (const Watch& watch : log.watches) {
    ChannelRecord& own = channels[without_satellite(watch.track)];
    if (!watch.down) {
      own.up.push_back({watch.time, watch.until});
    }
    if (const Period live = own.live.value_or(Period{watch.time, watch.until}); watch.live) {
      own.live = {std::min(live.from, watch.time), std::max(live.until, watch.until)};
    }
  }
  for (const Activity& activity : log.activity) {
    std::vector<UtcTime>& heard = channels[without_satellite(activity.track)].heard;
    for (unsigned second = 0; second < 60; ++second) {
      if (((activity.seconds >> second) & 1U) != 0) {
        heard.push_back(activity.time + std::chrono::seconds(second));
      }
    }
  }
  for (const auto& [hex_id, timeline] : timelines) {
    for (const Transmission& transmission : timeline.transmissions) {
      for (const auto& [track, hearing] : transmission.expected) {
        if (hearing == nullptr) {
          channels[without_satellite(track)].missed.push_back(transmission.time);
        }
      }
    }
  }
  for (auto& [track, own] : channels) {
    put_in_order(own.heard);
    put_in_order(own.missed);
  }
  return channels;
}

/// Whether a time without a burst, within a stretch of receiving, is more than chance or a quiet band
/// explains.
bool is_outage(const Period& gap, const Period& stretch, const ChannelRecord& own, calibration::Link link,
               const std::vector<UtcTime>& heard_by_any) {
  constexpr double shortest_s = 20.0;
  constexpr double enough_missed = 3.0;
  // By chance a gap in which so many were due comes once in 160,000.
  constexpr double enough_due = 12.0;
  constexpr std::chrono::minutes around{5};
  const double length_s = seconds_between(gap.from, gap.until);
  if (length_s < shortest_s) {
    return false;
  }
  if (count_within(own.missed, gap.from, gap.until) >= enough_missed) {
    return true;
  }
  // Only a high satellite has the same beacons in view for long.
  if (link != calibration::Link::meo && link != calibration::Link::geo) {
    return false;
  }
  const auto rate_per_s = [&](UtcTime from, UtcTime until) {
    return count_within(own.heard, from, until) / std::max(seconds_between(from, until), 60.0);
  };
  const auto [lower_rate, higher_rate] =
      std::minmax({rate_per_s(std::max(gap.from - around, stretch.from), gap.from),
                   rate_per_s(gap.until, std::min(gap.until + around, stretch.until))});
  // A few beacons may well all fall silent, unless the other channels go on hearing them.
  constexpr double busy_per_s = 0.1;
  const bool others_heard = count_within(heard_by_any, gap.from, gap.until) >= enough_due;
  return (others_heard ? higher_rate : (lower_rate >= busy_per_s ? lower_rate : 0.0)) * length_s >=
         enough_due;
}

void add_silences(const Track& track, const ChannelRecord& own, const Period& stretch,
                  const std::vector<UtcTime>& heard_by_any, std::vector<Outage>& outages) {
  UtcTime from = stretch.from;
  for (auto next = std::ranges::lower_bound(own.heard, from - std::chrono::seconds(1)); from < stretch.until;
       ++next) {
    const Period gap{from, next == own.heard.end() ? stretch.until : std::min(*next, stretch.until)};
    if (is_outage(gap, stretch, own, track.link, heard_by_any)) {
      outages.push_back({track, OutageKind::silent, gap});
    }
    if (next == own.heard.end()) {
      break;
    }
    from = *next + std::chrono::seconds(1);
  }
}

}  // namespace

std::vector<Outage> find_outages(const Log& log, const std::map<std::string, BeaconTimeline>& timelines) {
  constexpr std::chrono::seconds shortest_stop{5};
  const std::map<Track, ChannelRecord> channels = gather_channels(log, timelines);
  std::map<calibration::Link, std::vector<UtcTime>> heard_by_any;
  for (const auto& [track, own] : channels) {
    heard_by_any[track.link].insert(heard_by_any[track.link].end(), own.heard.begin(), own.heard.end());
  }
  for (auto& [link, times] : heard_by_any) {
    put_in_order(times);
  }
  std::vector<Outage> outages;
  for (const auto& entry : channels) {
    const ChannelRecord& own = entry.second;
    UtcTime down_from = own.live ? own.live->from : UtcTime::max();
    const auto note_down_until = [&](UtcTime until) {
      if (own.live && std::min(until, own.live->until) - down_from > shortest_stop) {
        outages.push_back({entry.first, OutageKind::down, {down_from, std::min(until, own.live->until)}});
      }
    };
    const Stretches up(own.up, shortest_stop);
    for (const Period& stretch : up.all()) {
      note_down_until(stretch.from);
      down_from = std::max(down_from, stretch.until);
      add_silences(entry.first, own, stretch, heard_by_any[entry.first.link], outages);
    }
    note_down_until(UtcTime::max());
  }
  std::ranges::stable_sort(outages, {}, [](const Outage& outage) { return outage.period.from; });
  return outages;
}

}  // namespace sarlut::quality
