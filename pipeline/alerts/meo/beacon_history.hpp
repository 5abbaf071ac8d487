#pragma once

#include <deque>
#include <list>

#include "pipeline/alerts/meo/channel_bank.hpp"
#include "pipeline/locate/results/location.hpp"
#include "pipeline/sit/message.hpp"

namespace sarlut::alerts {

/// What one beacon has sent through the MEO channels in the last half hour, and where that puts it.
class BeaconHistory {
 public:
  static constexpr std::chrono::minutes memory{30};

  /// Returns the positions that the transmission brings: its own, then that from all so far. It may be
  /// older than the others, or late copies of one of them.
  std::vector<locate::Location> add(MeoTransmission transmission, ChannelBank& channels);

  /// Takes in the message alone, for an alert that must not wait for the position.
  void preview(const MeoTransmission& transmission, int own_station_id);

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

  /// Returns where it is now, or null if it has brought nothing that a position could use.
  MeoTransmission* take_in(MeoTransmission transmission, ChannelBank& channels);
  void check_timing(const MeoTransmission& transmission, ChannelBank& channels) const;
  [[nodiscard]] std::vector<MeoTransmission*> all();
  void thin_out();
  [[nodiscard]] std::string message() const;
  [[nodiscard]] std::optional<locate::Position> alert_position() const;

  std::list<MeoTransmission> transmissions_;  // Oldest first, as is the next.
  std::deque<beacon::Burst> best_bursts_;     // The soundest copy of each transmission.
  sit::MeoSolution latest_;                   // Of the latest transmission alone.
  std::optional<Fix> fix_;
  std::optional<LastAlert> last_alert_;
  bool has_news_ = false;
};

}  // namespace sarlut::alerts
