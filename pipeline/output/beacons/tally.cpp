#include "pipeline/output/beacons/tally.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace sarlut::output {
namespace {

/// A coarse position says nothing new where it fits the fine one before it.
bool supersedes(const ReportedPosition& next, const ReportedPosition& known) {
  if (next.self_test != known.self_test) {
    return known.self_test;
  }
  const beacon::EncodedPosition& now = next.position;
  const beacon::EncodedPosition& before = known.position;
  const bool fits = std::abs(now.lat_deg - before.lat_deg) <= now.resolution_deg &&
                    std::abs(std::remainder(now.lon_deg - before.lon_deg, 360.0)) <= now.resolution_deg;
  return next.time >= known.time && !(now.coarse && !before.coarse && fits);
}

bool has_curve(const std::optional<locate::Location>& location) {
  return location && location->doppler && !location->doppler->points.empty();
}

}  // namespace

std::string BeaconEntry::country() const {
  return std::string(beacon::country_name(country_code).value_or("unallocated"));
}

std::string BeaconEntry::notes() const {
  std::vector<std::string> parts;
  if (reference) {
    parts.emplace_back("reference beacon");
  }
  if (self_tests > 0) {
    parts.push_back(only_self_tests() ? "self-test" : fmt::format("{} of them self-test", self_tests));
  }
  if (purpose == beacon::Purpose::test) {
    parts.emplace_back("test-coded");
  }
  if (cancelled) {
    parts.emplace_back("cancelled");
  }
  if (location) {
    parts.insert(parts.end(), location->doubts.begin(), location->doubts.end());
  }
  return fmt::format("{}", fmt::join(parts, "; "));
}

BeaconEntry* BeaconTally::entry_for(const std::string& hex_id, const std::string& message) {
  if (const auto known = places_.find(hex_id); known != places_.end()) {
    return &beacons_[known->second];
  }
  if (beacons_.size() == max_beacons) {
    return nullptr;
  }
  places_.emplace(hex_id, beacons_.size());
  const beacon::Identity identity = beacon::identify(message);
  beacons_.push_back({.hex_id = hex_id,
                      .country_code = identity.country_code,
                      .beacon_type = identity.beacon_type,
                      .purpose = identity.purpose,
                      .decoded_message = message,
                      .decoded = identity});
  return &beacons_.back();
}

void BeaconTally::add(const Event& event) {
  handle(
      event, [this](const beacon::Burst& burst) { add_burst(burst); },
      [this](const locate::Location& location) { add_location(location); });
}

void BeaconTally::mark_reference(const std::string& hex_id) {
  if (const auto known = places_.find(hex_id); known != places_.end()) {
    beacons_[known->second].reference = true;
  }
}

void BeaconTally::add_burst(const beacon::Burst& burst) {
  ++bursts_;
  BeaconEntry* entry = entry_for(burst.hex_id, burst.message);
  if (entry == nullptr) {
    ++unlisted_bursts_;
    return;
  }
  if (std::exchange(entry->decoded_message, burst.message) != burst.message) {
    entry->decoded = beacon::identify(burst.message);
  }
  const beacon::Identity& identity = entry->decoded;
  const bool first = entry->bursts++ == 0;
  entry->self_tests += burst.self_test ? 1 : 0;
  entry->first_time = first ? burst.time : std::min(entry->first_time, burst.time);
  if (first || burst.time >= entry->last_time) {
    entry->last_time = burst.time;
    entry->cancelled = identity.cancellation;
  }
  entry->links.set(static_cast<std::size_t>(burst.channel->link));
  entry->best_cn0_dbhz = std::max(entry->best_cn0_dbhz, burst.cn0_dbhz);
  if (identity.position) {
    const ReportedPosition next{*identity.position, burst.time, burst.self_test};
    if (!entry->reported || supersedes(next, *entry->reported)) {
      entry->reported = next;
    }
  }
}

void BeaconTally::add_location(locate::Location location) {
  BeaconEntry* entry = location.hex_id.empty() ? nullptr : entry_for(location.hex_id, location.message);
  if (entry == nullptr) {
    return;
  }
  add_fix(entry->fixes, location, max_fixes);
  entry->older_location_followed =
      entry->location && location.last_burst_time < entry->location->last_burst_time;
  if (entry->older_location_followed) {
    return;
  }
  curves_ -= has_curve(entry->location) ? 1 : 0;
  if (location.doppler && curves_ == max_curves) {
    location.doppler->points = std::vector<locate::DopplerPoint>();
    location.doppler->curve = std::vector<locate::CurvePoint>();
  }
  location.burst_ids = std::vector<std::uint64_t>();
  entry->location = std::move(location);
  curves_ += has_curve(entry->location) ? 1 : 0;
}

std::vector<const BeaconEntry*> BeaconTally::most_urgent(std::size_t count) const {
  std::vector<const BeaconEntry*> entries(beacons_.size());
  std::transform(beacons_.begin(), beacons_.end(), entries.begin(), [](const auto& entry) { return &entry; });
  const auto rank = [](const BeaconEntry* entry) {
    return std::pair(
        entry->reference || entry->only_self_tests() || entry->purpose != beacon::Purpose::distress,
        !entry->location);
  };
  std::stable_sort(entries.begin(), entries.end(),
                   [&](auto* left, auto* right) { return rank(left) < rank(right); });
  entries.resize(std::min(count, entries.size()));
  return entries;
}

}  // namespace sarlut::output
