#pragma once

#include <bitset>
#include <deque>

#include "calibration/channels/channel_filter.hpp"
#include "pipeline/alerts/context/context.hpp"
#include "pipeline/alerts/meo/meo_status.hpp"
#include "pipeline/alerts/meo/packet.hpp"

namespace sarlut::alerts {

/// What all MEO channels share.
struct MeoContext {
  Context& shared;
  calibration::ChannelFilter filter;

  [[nodiscard]] double vertical_tecu(const Site& site, UtcTime time) const {
    return shared.station.vertical_tecu ? *shared.station.vertical_tecu
                                        : shared.orbits.ionosphere().vertical_tecu(site, time);
  }
};

/// One channel on one satellite: its calibration in the filter, and the evidence of its health.
class MeoChannel {
 public:
  MeoChannel(MeoContext& context, std::shared_ptr<const Channel> channel)
      : context_(context), channel_(std::move(channel)) {}

  [[nodiscard]] const Channel& channel() const { return *channel_; }

  /// The next file of the same receiver keeps its calibration, unless its clock is in doubt.
  void continue_as(std::shared_ptr<const Channel> channel);

  /// The burst as its satellite heard it. Empty, after a complaint, if the channel cannot serve for
  /// positions.
  [[nodiscard]] std::optional<calibration::ToaFoa> reduce(const beacon::Burst& burst);

  /// Whether the arrival may go into a position.
  [[nodiscard]] bool may_use(const calibration::ToaFoa& arrival) const;
  [[nodiscard]] bool is_current(const calibration::ToaFoa& arrival) const {
    return calibration_id_ == arrival.calibration_id;
  }
  [[nodiscard]] bool is_calibrated() const {
    return calibration_id_ && context_.filter.updates(*calibration_id_) > 0;
  }
  [[nodiscard]] UtcTime first_heard() const { return first_heard_; }
  [[nodiscard]] UtcTime last_heard() const { return last_heard_; }
  [[nodiscard]] std::optional<double> scatter_hz() const;

  /// A reference burst is this far from the calibration, or zero. The second jump in a row starts a new
  /// calibration, into which the arrival is moved. Returns whether the arrival may calibrate.
  bool judge_reference(calibration::ToaFoa& arrival, const calibration::RangeAndFrequency& jump);
  /// After a reference burst has gone into the filter. `usual_scatter_hz` is the median of the channels.
  void note_calibration(const calibration::ToaFoa& arrival, double usual_scatter_hz);
  /// A solution found this channel's arrival to be an outlier of this size, or sound (zero).
  void note_outlier(const calibration::RangeAndFrequency& size, const std::string& hex_id);
  /// Whether a burst came at the time at which other stations heard its beacon.
  void note_timing(bool coincides);

  /// This channel missed a burst that others heard from this place.
  void note_missed(const Site& place, UtcTime time);

  /// Starts a new calibration. What the old one brought stays in use up to `trusted_until`.
  int restart(const calibration::ChannelErrors& errors, UtcTime trusted_until);
  [[nodiscard]] calibration::ChannelErrors configured_errors() const;
  void close_calibrations();

  [[nodiscard]] MeoChannelStatus status(UtcTime now) const;

 private:
  struct Fault {
    MeoChannelState state;
    std::string cause;
    UtcTime until;  // Then the channel gets another chance.
  };

  [[nodiscard]] std::optional<std::string> what_is_missing(const beacon::Burst& burst) const;
  [[nodiscard]] double own_clock_sigma_s() const;
  [[nodiscard]] calibration::SharedClock shared_clock() const;
  void refresh_orbit(UtcTime time);
  [[nodiscard]] calibration::ToaFoa arrival_of(const beacon::Burst& burst) const;
  void leave_out(MeoChannelState state, std::string cause, std::chrono::seconds duration);
  [[nodiscard]] bool is_faulty() const { return fault_ && last_heard_ < fault_->until; }
  [[nodiscard]] CalibrationPoint point_at(UtcTime time) const;
  [[nodiscard]] std::string satellite() const;

  MeoContext& context_;
  std::shared_ptr<const Channel> channel_;

  std::shared_ptr<const calibration::Orbit> orbit_;
  UtcTime orbit_time_;
  std::optional<int> calibration_id_;
  std::optional<int> former_calibration_id_;
  UtcTime former_until_;
  UtcTime first_heard_;  // Since it last had no calibration.
  UtcTime last_heard_;
  UtcTime last_agreed_;

  std::optional<Fault> fault_;
  bool doubts_orbit_ = false;  // The filter is then free to find an error of hundreds of kilometres.
  std::bitset<8> jumped_;      // The latest reference bursts.
  bool awaits_second_jump_ = false;
  std::deque<std::string> rejecting_;  // For the latest positions: the beacon if it rejected the arrival.
  int untimely_ = 0;                   // Bursts in a row.
  int missed_ = 0;
  UtcTime first_missed_;
  MeoChannelStatus totals_;
};

}  // namespace sarlut::alerts
