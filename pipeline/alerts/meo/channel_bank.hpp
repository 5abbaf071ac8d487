#pragma once

#include <functional>
#include <map>
#include <tuple>

#include "pipeline/alerts/meo/meo_channel.hpp"

namespace sarlut::alerts {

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

  /// Marks the packets that it has weighed. When late copies have joined those, call it again.
  void calibrate(MeoTransmission& transmission, const calibration::ReferenceBeacon& reference);
  /// Whether as many reference beacons contradict the calibration as support it.
  [[nodiscard]] bool is_contested(UtcTime now) const;

  void note_outlier(const Packet& packet, const calibration::RangeAndFrequency& size);
  /// Whether the packet came at the time at which other stations heard its beacon.
  void note_timing(const Packet& packet, bool coincides);

  /// Counts a miss against the channels that should have heard it too.
  void note_place(const MeoTransmission& transmission, const Site& place);

  /// Drops the calibration of channels that have long been silent.
  void expire(UtcTime now);

  /// For a file that goes back in time: drops the calibration of channels whose time is yet to come.
  void go_back_to(UtcTime now);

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
  [[nodiscard]] std::vector<calibration::ToaFoa> witnesses_of(const MeoTransmission& transmission) const;

  /// Notes whether the beacon contradicts the calibration, and returns what is to be believed.
  enum class Belief { both, calibration, beacon };
  Belief weigh_reference(const beacon::Burst& burst, bool contradicts);
  void close_those(const std::function<bool(const Entry&)>& is_over);

  MeoContext context_;
  std::map<MeoChannelKey, Entry> channels_;
  std::map<std::string, ReferenceRecord> references_;
};

}  // namespace sarlut::alerts
