#pragma once

#include <deque>

#include "pipeline/alerts/meo/channel_bank.hpp"
#include "pipeline/locate/results/location.hpp"
#include "pipeline/sit/message.hpp"

namespace sarlut::alerts {

/// What one beacon has sent through the MEO channels in the last half hour, and where that puts it.
class BeaconHistory {
 public:
  static constexpr std::chrono::minutes memory{30};

  /// Returns the positions that the transmission brings: its own, then that from all so far.
  std::vector<locate::Location> add(MeoTransmission transmission, ChannelBank& channels);

  /// Takes in the message alone, for an alert that must not wait for the position.
  void preview(const MeoTransmission& transmission);

  [[nodiscard]] UtcTime last_time() const { return best_bursts_.back().time; }

  /// Whether there is something that the last alert did not say; and whether that cannot wait.
  [[nodiscard]] bool has_news() const { return has_news_; }
  [[nodiscard]] bool has_urgent_news() const;

  /// SIT 145 or 142, or their twins for the second generation. Whoever sends it fills in the source and the
  /// header's number, time and addresses.
  [[nodiscard]] sit::MeoAlert take_alert();

 private:
  struct Fix {
    locate::Location location;
    sit::MeoSolution summary;
  };
  struct LastAlert {
    UtcTime time;
    std::string message;
    std::optional<locate::Position> position;
  };

  [[nodiscard]] std::string message() const;
  [[nodiscard]] std::optional<locate::Position> alert_position() const;

  std::deque<MeoTransmission> transmissions_;
  std::deque<beacon::Burst> best_bursts_;  // The soundest copy of each transmission.
  sit::MeoSolution latest_;                // Of the latest transmission alone.
  std::optional<Fix> fix_;
  std::optional<LastAlert> last_alert_;
  bool has_news_ = false;
};

}  // namespace sarlut::alerts
