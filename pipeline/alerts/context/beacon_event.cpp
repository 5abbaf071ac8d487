#include "pipeline/alerts/context/beacon_event.hpp"

#include <algorithm>
#include <map>

namespace sarlut::alerts {
namespace {

/// Longer than any path or error of a channel's clock, and half the shortest period of any beacon.
constexpr std::chrono::milliseconds one_transmission{2500};

/// A short message's last six bits have no protection, so an absence of corrections says nothing of them.
bool is_clean_long_message(const beacon::Burst& burst) {
  return burst.message.front() >= '8' && burst.corrected_bits <= 1;
}

/// Whether all the transmissions that were added up for `later` can have come after `earlier`.
bool is_independent_of(const beacon::Burst& later, UtcTime earlier) {
  constexpr std::chrono::milliseconds shortest_period{47'500};  // C/S T.001, 2.2.1.
  return later.time - (later.combined - 1) * shortest_period - earlier > one_transmission;
}

}  // namespace

void BeaconEvent::add(beacon::Burst burst) {
  const auto place =
      std::ranges::upper_bound(bursts_, burst.time, {}, [](const beacon::Burst& each) { return each.time; });
  bursts_.insert(place, std::move(burst));
}

std::vector<std::span<const beacon::Burst>> BeaconEvent::transmissions() const {
  std::vector<std::span<const beacon::Burst>> groups;
  for (auto first = bursts_.begin(); first != bursts_.end();) {
    const auto end = std::find_if(first, bursts_.end(), [&](const beacon::Burst& each) {
      return each.time - first->time > one_transmission;
    });
    groups.emplace_back(first, end);
    first = end;
  }
  return groups;
}

const std::string& BeaconEvent::best_message() const {
  std::map<std::string_view, UtcTime> first_heard;
  const beacon::Burst* best = &bursts_.front();
  int best_grade = 0;
  for (const beacon::Burst& burst : bursts_) {
    const bool confirmed =
        is_independent_of(burst, first_heard.emplace(burst.message, burst.time).first->second);
    const int grade = burst.complete ? (confirmed || is_clean_long_message(burst) ? 2 : 1) : 0;
    if (grade >= best_grade) {
      best = &burst;
      best_grade = grade;
    }
  }
  return best->message;
}

bool BeaconEvent::is_confirmed() const {
  const std::string first_field = best_message().substr(0, first_field_digits);
  const auto agrees = [&](const beacon::Burst& heard) { return heard.message.starts_with(first_field); };
  const UtcTime first_heard = std::ranges::find_if(bursts_, agrees)->time;
  return std::ranges::any_of(bursts_, [&](const beacon::Burst& heard) {
    return agrees(heard) && is_independent_of(heard, first_heard);
  });
}

}  // namespace sarlut::alerts
