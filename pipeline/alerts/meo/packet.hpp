#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "calibration/channels/toa_foa.hpp"
#include "pipeline/alerts/context/beacon_event.hpp"

namespace sarlut::alerts {

/// One transmission in one channel: a burst with its TOA and FOA. The MEOSAR SIT messages count these as
/// "packets".
struct Packet {
  beacon::Burst burst;
  std::optional<calibration::ToaFoa> arrival;  ///< Empty where something is missing for a position.
  bool rejected = false;                       ///< An outlier, whose stated error has been widened to match.
  bool weighed = false;  ///< It has counted for or against its channel, and must not do so twice.
};

/// Paths differ by 50 ms at most. The rest is for clocks that were read to the second.
inline constexpr std::chrono::seconds gathering_time{2};

/// A receiver keeps its calibration from one file to the next, but not from one satellite to the next.
using MeoChannelKey = std::tuple<std::string, int, std::optional<Site>>;

[[nodiscard]] inline MeoChannelKey meo_channel_key(const calibration::Channel& channel) {
  return {channel.name, channel.norad_id.value_or(0), channel.station};
}

/// One transmission in all the channels that heard it.
struct MeoTransmission {
  std::vector<Packet> packets;

  [[nodiscard]] const beacon::Burst& first() const { return packets.front().burst; }

  [[nodiscard]] bool has_packet_of(const calibration::Channel& channel) const;
  [[nodiscard]] bool is_same_as(const MeoTransmission& other) const;

  /// Takes in the copies that came later, but for those of channels that it has already.
  void merge(MeoTransmission later);
};

}  // namespace sarlut::alerts
