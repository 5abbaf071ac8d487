#include "pipeline/station/health/reference_watch.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "calibration/earth/frames.hpp"
#include "calibration/orbits/motion/orbit.hpp"

namespace sarlut::station {
namespace {

constexpr double periods_until_overdue = 6.0;
constexpr double least_patience_s = 300.0;
constexpr double most_patience_s = 1800.0;
constexpr double patience_for_unknown_period_s = 900.0;
/// Copies of one transmission come closer together than this.
constexpr double shortest_reference_period_s = 5.0;
constexpr double sure_elevation_deg = 10.0;
constexpr double direct_range_m = 5e3;
/// A longer step of the time is a pause in a replay or a step of the clock.
constexpr double longest_counted_step_s = 120.0;

bool is_in_reach(const Site& beacon, bool heard_directly, const ChannelStatus& channel, const Status& status,
                 const calibration::OrbitCatalogue& orbits) {
  using calibration::to_earth_fixed;
  if (channel.link == calibration::Link::direct) {
    return heard_directly || !status.site ||
           (to_earth_fixed(*status.site) - to_earth_fixed(beacon)).norm() < direct_range_m;
  }
  try {
    const auto orbit = orbits.orbit(channel.norad_id.value_or(0), status.now);
    if (!orbit) {
      return channel.link == calibration::Link::geo;
    }
    const auto sees_it = [position_m = orbit->position_m(status.now)](const Site& site) {
      return calibration::LocalFrame(site).elevation_deg(position_m) > sure_elevation_deg;
    };
    return sees_it(beacon) && sees_it(status.site.value_or(beacon));
  } catch (const calibration::OrbitError&) {
    return false;
  }
}

}  // namespace

ReferenceWatch::ReferenceWatch(const std::vector<calibration::ReferenceBeacon>& beacons) {
  for (const calibration::ReferenceBeacon& beacon : beacons) {
    watched_.push_back({beacon});
  }
}

void ReferenceWatch::add(const beacon::Burst& burst) {
  const std::scoped_lock lock(mutex_);
  for (Watched& one : watched_) {
    if (one.beacon.plain_id() != burst.hex_id) {
      continue;
    }
    const double since_s = seconds_between(one.last_heard.value_or(burst.time), burst.time);
    if (since_s > shortest_reference_period_s) {
      one.period_s = std::min(one.period_s.value_or(since_s), since_s);
    }
    one.last_heard = burst.time;
    one.heard_directly = one.heard_directly || burst.channel->link == calibration::Link::direct;
    one.missed_s = 0.0;
  }
}

void ReferenceWatch::report(Status& status, const calibration::OrbitCatalogue& orbits) {
  const std::scoped_lock lock(mutex_);
  const double step_s =
      seconds_between(std::exchange(reported_at_, status.now).value_or(status.now), status.now);
  for (Watched& one : watched_) {
    const auto could_hear = [&](const RadioStatus& radio) {
      return radio.state == RadioPhase::receiving &&
             std::ranges::any_of(radio.channels, [&](const auto& channel) {
               return is_in_reach(one.beacon.site, one.heard_directly, channel, status, orbits);
             });
    };
    if (step_s > 0.0 && step_s <= longest_counted_step_s && std::ranges::any_of(status.radios, could_hear)) {
      one.missed_s += step_s;
    }
    const double patience_s =
        one.period_s ? std::clamp(periods_until_overdue * *one.period_s, least_patience_s, most_patience_s)
                     : patience_for_unknown_period_s;
    if (one.missed_s > patience_s) {
      status.problems.push_back({true, fmt::format("reference beacon {} is overdue", one.beacon.plain_id()),
                                 fmt::format("it was in reach for {:.0f} minutes and not heard; check the "
                                             "beacon, the antennas and the tuning",
                                             one.missed_s / 60.0)});
    }
  }
}

}  // namespace sarlut::station
