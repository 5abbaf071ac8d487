#include "pipeline/alerts/meo/packet.hpp"

#include <algorithm>

namespace sarlut::alerts {

bool MeoTransmission::has_packet_of(const calibration::Channel& channel) const {
  return std::ranges::any_of(packets, [&](const Packet& packet) {
    return packet.burst.channel->norad_id == channel.norad_id &&
           packet.burst.channel->is_same_receiver(channel);
  });
}

bool MeoTransmission::is_same_as(const MeoTransmission& other) const {
  return first().hex_id == other.first().hex_id && std::ranges::any_of(packets, [&](const Packet& packet) {
           return std::chrono::abs(packet.burst.time - other.first().time) <= gathering_time;
         });
}

void MeoTransmission::merge(MeoTransmission later) {
  for (Packet& packet : later.packets) {
    if (!has_packet_of(*packet.burst.channel)) {
      packets.push_back(std::move(packet));
    }
  }
}

}  // namespace sarlut::alerts
