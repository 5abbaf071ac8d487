#pragma once

#include <span>
#include <vector>

#include "calibration/channels/channel_filter.hpp"

namespace sarlut::locate {

/// One way in which a beacon may behave: its share of all beacons, and standard deviations.
struct Motion {
  double share = 1.0;
  double speed_m_per_s = 0.0;  ///< To the east and to the north.
  double climb_m_per_s = 0.0;
  double mean_height_m = 0.0;
  double height_m = 0.0;
  double rocking_m_per_s = 0.0;  ///< Of a velocity that is new with each transmission.
  double turning_m_per_s = 0.0;  ///< Of the velocity's change over a minute.

  [[nodiscard]] constexpr bool is_steady() const { return rocking_m_per_s == 0.0 && turning_m_per_s == 0.0; }
};

/// At the latest transmission. The velocity is east, north and up.
struct BeaconState {
  Site site;
  calibration::Vector3 velocity_m_per_s = calibration::Vector3::Zero();
};

/// The unknowns are steps east, north and up, and the same of the velocity.
inline constexpr int arrival_unknowns = 6;
using ArrivalStep = Eigen::Matrix<double, arrival_unknowns, 1>;

[[nodiscard]] BeaconState stepped(const BeaconState& state, const ArrivalStep& step);

/// The arrivals of some transmissions, as one column of measurements: a time and a frequency for each. Every
/// transmission has a time and a frequency of its own, so nothing rests on the beacon's oscillator.
class ArrivalModel {
 public:
  /// `counts` has the number of arrivals in each transmission. The errors are those of a beacon near
  /// `anchor`.
  ArrivalModel(std::span<const calibration::ToaFoa> arrivals, std::span<const std::size_t> counts,
               const calibration::ChannelFilter& filter, const BeaconState& anchor, double vertical_tecu);

  struct Linearised {
    Eigen::MatrixXd columns;      ///< The derivatives by the unknowns, and last the residuals.
    std::vector<double> sent_hz;  ///< Of each transmission.
    double lowest_sin_elevation = 1.0;
  };
  [[nodiscard]] Linearised linearise(const BeaconState& state) const;

  [[nodiscard]] Eigen::MatrixXd covariance(const Motion& motion) const;

  /// For outliers: adds to each row's variance.
  void distrust(const Eigen::VectorXd& variances) { errors_.covariance.diagonal() += variances; }
  void scale_variances(double factor) { errors_.covariance *= factor; }

  [[nodiscard]] Eigen::Index rows() const { return errors_.mean.size(); }
  [[nodiscard]] std::size_t transmissions() const { return counts_.size(); }
  /// The standard deviation that the receiver stated, without the channel's errors.
  [[nodiscard]] double sigma(Eigen::Index row) const {
    return arrivals_[static_cast<std::size_t>(row / 2)].sigma[row % 2];
  }
  /// How uncertain the channels' errors leave the latest transmission's frequency.
  [[nodiscard]] double sent_sigma_hz() const;

 private:
  [[nodiscard]] std::vector<calibration::Uplink> uplinks(const BeaconState& state) const;

  std::span<const calibration::ToaFoa> arrivals_;
  std::span<const std::size_t> counts_;
  double vertical_tecu_;
  std::vector<double> ages_s_;  // For each arrival: from its transmission to the latest one.
  std::vector<calibration::Uplink> anchored_;
  calibration::Vector3 up_;
  calibration::ArrivalErrors errors_;
};

}  // namespace sarlut::locate
