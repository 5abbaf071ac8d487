#include "pipeline/quality/assessment.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "calibration/base/low_orbit.hpp"
#include "calibration/base/statistics.hpp"
#include "pipeline/quality/requirements.hpp"

namespace sarlut::quality {
namespace {

using calibration::Link;

/// What happened, on which link, and in which channels.
struct Occasion {
  UtcTime time;
  Link link;
  std::set<std::string> channels;
  std::string hex_id;
};

/// Calls `note` with each row that the occasion counts in.
void count_in_rows(Assessment& result, const Occasion& occasion, const auto& note) {
  const std::string day = format_utc(occasion.time).substr(0, 10);
  std::set<std::string> channels = occasion.channels;
  channels.insert("");
  for (const std::string& channel : channels) {
    for (const std::string& hex_id : std::set<std::string>{"", occasion.hex_id}) {
      note(result.rows[{day, occasion.link, channel, hex_id}]);
    }
  }
}

void count_chance(Assessment& result, const Occasion& occasion, const Placing* position) {
  count_in_rows(result, occasion, [&](Evidence& row) {
    ++row.chances;
    if (position != nullptr) {
      row.positions.push_back(*position);
    }
  });
  if (position != nullptr) {
    result.positions.push_back(*position);
  }
}

void count_transmission(Assessment& result, const std::string& hex_id, const Transmission& transmission) {
  std::optional<Occasion> chance;
  for (const auto& entry : transmission.expected) {
    const Track& track = entry.first;
    const Hearing* const hearing = entry.second;
    count_in_rows(result, {transmission.time, track.link, {result.label(track)}, hex_id}, [&](Evidence& row) {
      ++row.expected;
      row.valid += hearing != nullptr ? 1 : 0;
      row.complete += hearing != nullptr && hearing->complete ? 1 : 0;
      if (hearing != nullptr && hearing->cn0_dbhz) {
        row.cn0_dbhz.push_back(*hearing->cn0_dbhz);
      }
    });
    if (track.link == Link::meo) {
      chance = chance.value_or(Occasion{transmission.time, Link::meo, {}, hex_id});
      chance->channels.insert(hearing != nullptr ? result.label(track) : "");
    }
  }
  if (chance) {
    count_chance(result, *chance, transmission.alone);
  }
}

struct Pass {
  Occasion occasion;
  int transmissions = 0;
  UtcTime last;
  const Placing* position = nullptr;
};

std::map<int, std::vector<Pass>> passes_by_satellite(const Assessment& result, const std::string& hex_id,
                                                     const BeaconTimeline& timeline) {
  std::map<int, std::vector<Pass>> by_satellite;
  for (const Transmission& transmission : timeline.transmissions) {
    for (const auto& [track, hearing] : transmission.expected) {
      if (!calibration::is_low_orbit(track.link)) {
        continue;
      }
      std::vector<Pass>& passes = by_satellite[track.norad_id];
      if (passes.empty() || transmission.time - passes.back().occasion.time > longest_pass) {
        passes.push_back({{transmission.time, track.link, {}, hex_id}});
      }
      passes.back().occasion.channels.insert(result.label(track));
      passes.back().transmissions +=
          std::exchange(passes.back().last, transmission.time) != transmission.time ? 1 : 0;
    }
  }
  return by_satellite;
}

/// A pass counts if it gave a position, or should have brought the four bursts of a nominal one.
void count_passes(Assessment& result, const std::string& hex_id, const BeaconTimeline& timeline,
                  const Log& log) {
  std::map<int, std::vector<Pass>> by_satellite = passes_by_satellite(result, hex_id, timeline);
  // A pass's last position is its best. A recording may not have said which satellite it was of.
  for (const Placing& placing : log.placings) {
    if (placing.norad_id == 0 || placing.hex_id != hex_id) {
      continue;
    }
    std::vector<Pass>& passes = by_satellite[by_satellite.contains(placing.norad_id) ? placing.norad_id : 0];
    const auto own = std::ranges::lower_bound(passes, placing.time - longest_pass, {}, &Pass::last);
    if (own != passes.end() && own->occasion.time < placing.time + longest_pass) {
      own->position = &placing;
    }
  }
  for (const auto& [norad_id, passes] : by_satellite) {
    for (const Pass& pass : passes) {
      if (pass.position != nullptr || pass.transmissions >= 4) {
        count_chance(result, pass.occasion, pass.position);
      }
    }
  }
}

/// Calls `note` with the start and the length of each day's part of a period.
void by_days(const Period& period, const auto& note) {
  for (UtcTime from = period.from; from < period.until;) {
    const UtcTime until =
        std::min<UtcTime>(period.until, std::chrono::floor<std::chrono::days>(from) + std::chrono::days(1));
    note(from, seconds_between(from, until));
    from = until;
  }
}

void add_levels(Assessment& result, const Log& log) {
  constexpr double most_points = 200.0;
  const Period period = result.period.value();
  const double step_s = std::max(seconds_between(period.from, period.until) / most_points, 1.0);
  std::map<std::pair<std::string, double>, std::vector<double>> bins;
  for (const Hearing& hearing : log.hearings) {
    if (hearing.cn0_dbhz) {
      bins[{result.label(hearing.track), std::floor(seconds_between(period.from, hearing.time) / step_s)}]
          .push_back(*hearing.cn0_dbhz);
    }
  }
  for (const auto& [key, levels] : bins) {
    result.levels_dbhz[key.first].emplace_back(add_seconds(period.from, (key.second + 0.5) * step_s),
                                               median(levels));
  }
}

}  // namespace

std::optional<double> quantile(std::vector<double> values, double share) {
  if (values.empty()) {
    return std::nullopt;
  }
  const auto place = values.begin() + std::max(std::lround(std::ceil(share * values.size() - 1e-9)) - 1, 0L);
  std::ranges::nth_element(values, place);
  return *place;
}

std::string Assessment::label(const Track& track) const {
  const std::string number = fmt::format("{:04}/", track.station_id);
  return has_several_stations && !track.channel.starts_with(number) ? number + track.channel : track.channel;
}

Assessment assess(const Log& log) {
  Assessment result;
  for (const Watch& watch : log.watches) {
    const Period known = result.period.value_or(Period{watch.time, watch.until});
    result.period = {std::min(known.from, watch.time), std::max(known.until, watch.until)};
    result.has_several_stations =
        result.has_several_stations || watch.track.station_id != log.watches.front().track.station_id;
  }
  // A channel has its row even if nothing happened.
  for (const Watch& watch : log.watches) {
    by_days({watch.time, watch.until}, [&](UtcTime from, double /*seconds*/) {
      count_in_rows(result, {from, watch.track.link, {result.label(watch.track)}}, [](Evidence& /*row*/) {});
    });
  }
  const std::map<std::string, BeaconTimeline> timelines = timelines_of(log);
  for (const auto& [hex_id, timeline] : timelines) {
    for (const Transmission& transmission : timeline.transmissions) {
      count_transmission(result, hex_id, transmission);
    }
    count_passes(result, hex_id, timeline, log);
  }
  std::ranges::stable_sort(result.positions, {}, &Placing::time);
  for (const AlertDelay& delay : log.delays) {
    count_in_rows(result, {delay.time, delay.track.link, {result.label(delay.track)}},
                  [&](Evidence& row) { row.delays_s.push_back(delay.delay_s); });
  }
  result.outages = find_outages(log, timelines);
  for (const Outage& outage : result.outages) {
    by_days(outage.period, [&](UtcTime from, double seconds) {
      count_in_rows(result, {from, outage.channel.link, {result.label(outage.channel)}},
                    [seconds](Evidence& row) {
                      ++row.outages;
                      row.outage_s += seconds;
                    });
    });
  }
  if (result.period) {
    add_levels(result, log);
  }
  result.requirements = judge_requirements(result, log, timelines);
  return result;
}

}  // namespace sarlut::quality
