#pragma once

#include <map>
#include <tuple>

#include "pipeline/alerts/meo/meo_channel.hpp"

namespace sarlut::alerts {

/// A receiver keeps its calibration from one file to the next, but not from one satellite to the next.
using MeoChannelKey = std::tuple<std::string, int, std::optional<Site>>;
[[nodiscard]] inline MeoChannelKey meo_channel_key(const Channel& channel) {
  return {channel.name, channel.norad_id.value_or(0), channel.station};
}

/// All MEO channels: calibrates them from reference beacons, and keeps faulty ones out of positions.
class ChannelBank {
 public:
  explicit ChannelBank(Context& context) : context_{context} {}
  ChannelBank(const ChannelBank&) = delete;
  ChannelBank& operator=(const ChannelBank&) = delete;

  [[nodiscard]] const MeoContext& context() const { return context_; }

  void add_channel(const std::shared_ptr<const Channel>& channel);
  [[nodiscard]] Packet packet_of(beacon::Burst burst);

  /// Whether the packet may go into a position.
  [[nodiscard]] bool may_use(const Packet& packet) const;
  [[nodiscard]] bool is_calibrated(const Packet& packet) const;

  /// Where too few of the channels have yet heard a reference beacon: the time by which they should have.
  [[nodiscard]] std::optional<UtcTime> calibration_due(const MeoTransmission& transmission) const;

  void calibrate(const MeoTransmission& transmission, const calibration::ReferenceBeacon& reference);
  /// Whether as many reference beacons contradict the calibration as support it.
  [[nodiscard]] bool is_contested(UtcTime now) const;

  void note_outlier(const Packet& packet, const calibration::RangeAndFrequency& size);
  /// Counts a miss against the channels that should have heard it too.
  void note_place(const MeoTransmission& transmission, const Site& place);

  /// Drops the calibration of channels that have long been silent, or whose time is yet to come.
  void expire(UtcTime now);

  [[nodiscard]] std::vector<MeoChannelStatus> status(UtcTime now) const;

 private:
  struct Entry {
    MeoChannel meo_channel;
    bool replaced = false;  // Its channel has moved on to another satellite.
  };
  struct ReferenceRecord {
    UtcTime last_heard;
    int contradictions = 0;  // In a row.
  };

  [[nodiscard]] const MeoChannel* channel_of(const Packet& packet) const;
  [[nodiscard]] MeoChannel* channel_of(const Packet& packet);
  /// Of the reference beacons of the last minutes: those against the calibration, less those for it.
  [[nodiscard]] std::optional<int> contradictions_less_agreements(UtcTime now) const;
  [[nodiscard]] double usual_scatter_hz() const;

  MeoContext context_;
  std::map<MeoChannelKey, Entry> channels_;
  std::map<std::string, ReferenceRecord> references_;
};

}  // namespace sarlut::alerts
