#pragma once

#include <map>

#include "pipeline/quality/log.hpp"

namespace sarlut::quality {

/// Stretches of time that neither touch nor overlap, in order.
class Stretches {
 public:
  Stretches() = default;
  /// Those within `longest_gap` of each other become one.
  explicit Stretches(std::vector<Period> periods,
                     std::chrono::milliseconds longest_gap = std::chrono::seconds(1));

  /// The one that holds all of the period, or null.
  [[nodiscard]] const Period* holding(const Period& period) const;
  [[nodiscard]] const std::vector<Period>& all() const { return periods_; }

 private:
  std::vector<Period> periods_;
};

/// One transmission of a beacon of known place. Nobody need have heard it.
struct Transmission {
  UtcTime time;
  std::map<Track, const Hearing*> expected;  ///< The channels that should have, with their bursts or null.
  const Placing* alone = nullptr;            ///< The MEO position from it.
};

struct BeaconTimeline {
  std::vector<Transmission> transmissions;
  std::map<Track, Stretches> in_view;
};

/// By identity. What no channel heard is made up from the beacon's period. It points into the log.
[[nodiscard]] std::map<std::string, BeaconTimeline> timelines_of(const Log& log);

}  // namespace sarlut::quality
