#pragma once

#include <optional>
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
};

/// One transmission in all the channels that heard it.
struct MeoTransmission {
  std::vector<Packet> packets;

  [[nodiscard]] const beacon::Burst& first() const { return packets.front().burst; }
};

}  // namespace sarlut::alerts
