#include "pipeline/process/network/network_clock.hpp"

#include <algorithm>
#include <vector>

namespace sarlut::network {
namespace {

/// A live station's bursts arrive within so long, and seem to come from no further ahead.
constexpr std::chrono::seconds longest_live_delay{30};
constexpr std::chrono::seconds most_live_lead{10};
/// Replays are not begun at the same moment.
constexpr std::chrono::seconds most_replay_lead{120};
constexpr double reading_memory_s = 120.0;

}  // namespace

void NetworkClock::note_arrival(UtcTime arrived) {
  // Old letters come all at once, and the time between them passes with them.
  last_arrival_s_ += std::max(waited_s_, seconds_between(last_arrived_.value_or(arrived), arrived));
  waited_s_ = 0.0;
  last_arrived_ = arrived;
  std::erase_if(readings_,
                [this](const auto& entry) { return elapsed_s() - entry.second.taken_s > reading_memory_s; });
}

UtcTime NetworkClock::latest_credible(std::optional<UtcTime> own_time) const {
  if (std::ranges::any_of(readings_, [](const auto& entry) { return entry.second.is_live; })) {
    return add_seconds(*last_arrived_, -last_arrival_s_) + most_live_lead;
  }
  if (own_time) {
    return add_seconds(*own_time, -elapsed_s()) + most_replay_lead;
  }
  // Of two, the later: a station may be behind for a good reason, such as a link that was down.
  std::vector<UtcTime> origins;
  for (const auto& [station_id, reading] : readings_) {
    origins.push_back(reading.origin);
  }
  const auto middle = origins.begin() + std::ssize(origins) / 2;
  std::ranges::nth_element(origins, middle);
  return *middle + most_replay_lead;
}

std::optional<double> NetworkClock::judge(int station_id, UtcTime time, std::optional<UtcTime> own_time) {
  const UtcTime origin = add_seconds(time, -elapsed_s());
  const auto lead = time - last_arrived_.value();
  readings_[station_id] = {origin, elapsed_s(), lead > -longest_live_delay && lead <= most_live_lead};
  const UtcTime limit = latest_credible(own_time);
  std::optional<UtcTime> latest;
  for (const auto& [other_id, reading] : readings_) {
    latest = reading.origin <= limit ? std::max(latest.value_or(reading.origin), reading.origin) : latest;
  }
  // Small steps back are followed too, or the quickest letter of all would set the time for ever.
  const bool keeps_origin = origin_ && *origin_ <= limit && latest < *origin_ - longest_live_delay;
  origin_ = keeps_origin || !latest ? origin_ : latest;
  if (origin <= limit) {
    return std::nullopt;
  }
  return seconds_between(latest.value_or(limit - most_replay_lead), origin);
}

std::optional<UtcTime> NetworkClock::now() const {
  return origin_ ? std::optional(add_seconds(*origin_, elapsed_s())) : std::nullopt;
}

}  // namespace sarlut::network
