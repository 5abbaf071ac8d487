#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "calibration/base/low_orbit.hpp"
#include "pipeline/alerts/context/station.hpp"
#include "pipeline/beacon/burst.hpp"

namespace sarlut::alerts {

/// Three bursts in a row have been missed, so the beacon has set or stopped.
inline constexpr std::chrono::seconds beacon_silence{180};

/// Of a message: bits 25 to 104, which is the first protected field but for two bits of its parity.
inline constexpr std::size_t first_field_digits = 20;

/// All that one pass of one satellite brings of one beacon, or one stretch of time on another link.
class BeaconEvent {
 public:
  /// The other members need at least one burst.
  void add(beacon::Burst burst);

  /// In order of time.
  [[nodiscard]] std::span<const beacon::Burst> bursts() const { return bursts_; }
  [[nodiscard]] UtcTime first_time() const { return bursts_.front().time; }
  [[nodiscard]] UtcTime last_time() const { return bursts_.back().time; }
  /// False for invalid messages and plain carriers.
  [[nodiscard]] bool has_identity() const { return !bursts_.front().hex_id.empty(); }

  /// Whether a burst at `now` would start another event. A file that goes back in time does so too.
  [[nodiscard]] bool is_over(UtcTime now) const {
    return now >= first_time() + longest_pass || now <= last_time() - longest_pass;
  }

  /// The bursts, in one group for each transmission: several channels may have heard it.
  [[nodiscard]] std::vector<std::span<const beacon::Burst>> transmissions() const;

  /// The latest of the best grade: complete and trusted, then complete, then valid. A message is trusted if a
  /// second transmission confirms it, or if it is long and needed at most one correction.
  [[nodiscard]] const std::string& best_message() const;

  /// Whether independent transmissions have brought the first protected field of the best message.
  [[nodiscard]] bool is_confirmed() const;

 private:
  std::vector<beacon::Burst> bursts_;
};

}  // namespace sarlut::alerts
