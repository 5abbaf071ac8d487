#include "pipeline/alerts/leo/pass_curves.hpp"

#include <algorithm>
#include <utility>

namespace sarlut::alerts {

std::optional<CarrierFall> FallFinder::add(const beacon::CarrierLook& look, bool stepped) {
  // At the horizon, and overhead.
  constexpr double slowest_hz_per_s = 0.7;
  constexpr double fastest_hz_per_s = 500.0;
  constexpr double longest_gap_s = 180.0;
  if (last_ && look.time <= last_->time && look.time > last_->time - std::chrono::minutes(1)) {
    return std::nullopt;
  }
  const auto before = std::exchange(last_, look);
  const double gap_s = before ? seconds_between(before->time, look.time) : 0.0;
  if (stepped || gap_s <= 0.0 || gap_s > longest_gap_s) {
    return std::nullopt;
  }
  const double fall_hz_per_s = (before->carrier_offset_hz - look.carrier_offset_hz) / gap_s;
  if (fall_hz_per_s < slowest_hz_per_s || fall_hz_per_s > fastest_hz_per_s) {
    ++stalls_;
    return std::nullopt;
  }
  return CarrierFall{*before, look, std::exchange(stalls_, 0)};
}

bool PassCurves::takes(const CarrierFall& fall) const {
  // One satellite sets 30 kHz low, and the next rises as much too high. To retune takes no time.
  constexpr double next_satellite_hz = 30e3;
  constexpr std::chrono::seconds turning_time{20};
  const auto& points = downlink.points;
  return fall.to.time < first_time + longest_pass && fall.to.time > first_time - turning_time &&
         (points.empty() || (fall.from.time >= points.back().time &&
                             (fall.from.time - points.back().time < turning_time ||
                              fall.from.carrier_offset_hz - points.back().frequency_hz < next_satellite_hz)));
}

bool PassCurves::takes(const beacon::Burst& burst) const {
  const auto own = references.find(burst.hex_id);
  if (own != references.end()) {
    return !own->second.is_over(burst.time);
  }
  return burst.time < first_time + longest_pass && burst.time > last_time - longest_pass;
}

void PassCurves::add(const CarrierFall& fall) {
  auto& points = downlink.points;
  if (points.empty() || points.back().time != fall.from.time) {
    stalls += points.empty() ? 0 : fall.stalls_before;
    steps += points.empty() ? 0 : 1;
    points.push_back({fall.from.time, fall.from.carrier_offset_hz, true});
  }
  points.push_back({fall.to.time, fall.to.carrier_offset_hz, false});
  first_time = std::min(first_time, fall.from.time);
  last_time = std::max(last_time, fall.to.time);
}

void PassCurves::add(const beacon::Burst& burst) {
  BeaconEvent& event = references[burst.hex_id];
  if (std::ranges::none_of(event.bursts(),
                           [&](const beacon::Burst& other) { return other.time == burst.time; })) {
    beacon::Burst own = burst;
    own.channel =
        burst.sarp ? channel : burst.channel;  // Stored bursts get a new copy of their channel each time.
    event.add(std::move(own));
  }
  first_time = std::min(first_time, burst.time);
  last_time = std::max(last_time, burst.time);
}

}  // namespace sarlut::alerts
