#pragma once

#include <span>

#include "pipeline/alerts/meo/channel_bank.hpp"
#include "pipeline/locate/arrival/solver.hpp"
#include "pipeline/locate/results/location.hpp"
#include "pipeline/sit/message.hpp"

namespace sarlut::alerts {

/// The packets of some transmissions that may go into one position, and that position.
class PacketSelection {
 public:
  /// The transmissions, oldest first, must outlive it. One needs three satellites; several need two each.
  /// Where there are too many for the arithmetic, older ones are thinned out.
  PacketSelection(std::span<MeoTransmission* const> transmissions, const ChannelBank& channels,
                  const std::optional<locate::BeaconState>& near);

  [[nodiscard]] const std::optional<locate::ArrivalSolution>& solution() const { return solution_; }
  /// In the order of the solution's arrivals.
  [[nodiscard]] const std::vector<Packet*>& packets() const { return packets_; }

  // These need a solution.

  /// Whether the latest transmission does not go with the earlier ones.
  [[nodiscard]] bool contradicts_earlier_ones() const;
  /// The caller fills in the message.
  [[nodiscard]] locate::Location location() const;
  /// The caller fills in the message and the position.
  [[nodiscard]] sit::MeoSolution summary() const;

 private:
  [[nodiscard]] std::vector<locate::SatelliteView> views() const;
  [[nodiscard]] std::vector<std::string> doubts() const;

  const ChannelBank& channels_;
  std::vector<MeoTransmission*> used_;
  std::vector<Packet*> packets_;
  std::optional<locate::ArrivalSolution> solution_;
};

/// What an alert says of packets, whether or not they gave a position.
[[nodiscard]] sit::MeoSolution summarise_packets(std::span<const Packet* const> packets, int own_station_id);

/// Of a transmission that very many channels heard, keeps those that say the most: usable and calibrated
/// ones, spread over the satellites and then over the stations.
void keep_best_packets(MeoTransmission& transmission, const ChannelBank& channels);

/// The index of the one that leaves the shortest gap for its age, and never the first or the last. There must
/// be three.
[[nodiscard]] std::size_t least_needed(std::span<MeoTransmission* const> transmissions);

}  // namespace sarlut::alerts
