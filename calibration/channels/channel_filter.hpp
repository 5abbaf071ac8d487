#pragma once

#include <map>
#include <span>
#include <vector>

#include "calibration/channels/channel_errors.hpp"
#include "calibration/channels/toa_foa.hpp"

namespace sarlut::calibration {

/// The errors of some arrivals. Each has two rows: its path in metres, then its frequency in hertz.
struct ArrivalErrors {
  Eigen::VectorXd mean;
  Eigen::MatrixXd covariance;
};

/// Learns the errors of all MEO channels from reference beacons, in one Kalman filter (Kalman, J. Basic Eng.
/// 82, 1960).
///
/// A calibration is one channel on one satellite with one steady clock. Its states are a delay, a frequency
/// error, an extra delay of narrow (first-generation) bursts, and the six modes of its orbit's error. Each
/// is a random walk. All calibrations share one more state, the error of the ionosphere's model, which
/// decays within an hour. A reference burst measures only the sum of these along its own paths, so the
/// covariance tells how much of the calibration holds for a beacon elsewhere, and later.
class ChannelFilter {
 public:
  ChannelFilter();

  /// Returns the new calibration's number, which is never used again.
  [[nodiscard]] int open(const ChannelErrors& errors, const OrbitUncertainty& orbit, UtcTime now);
  void close(int calibration_id);

  /// The uncertainty grows with the time from the last reference burst.
  [[nodiscard]] ChannelErrors estimate(int calibration_id, UtcTime time) const;
  /// How far the calibration's reference bursts scatter beyond what the receiver and the model explain.
  [[nodiscard]] RangeAndFrequency excess_sigma(int calibration_id) const {
    return calibrations_.at(calibration_id).excess.cwiseSqrt();
  }
  /// Chi-squared, of six degrees of freedom, of the orbit's estimated error against an orbit this good.
  [[nodiscard]] double orbit_misfit(int calibration_id, const OrbitUncertainty& stated) const;
  [[nodiscard]] int updates(int calibration_id) const { return calibrations_.at(calibration_id).updates; }

  /// All errors of one emitter's arrivals, their noise included. `uplinks` has one entry for each.
  [[nodiscard]] ArrivalErrors errors(std::span<const ToaFoa> arrivals, std::span<const Uplink> uplinks,
                                     double vertical_tecu) const;

  /// One transmission of a reference beacon. Its time is unknown; its frequency is 0 if that is too.
  struct Reference {
    Emitter emitter;
    double frequency_hz = 0.0;
  };

  /// Finds channels whose clock or oscillator has jumped. For each arrival: how far it is from what the other
  /// channels predict, or zero if that is within the scatter.
  [[nodiscard]] std::vector<RangeAndFrequency> jumps(std::span<const ToaFoa> arrivals,
                                                     const Reference& reference) const;

  void update(std::span<const ToaFoa> arrivals, const Reference& reference);

 private:
  static constexpr int states_each = 3 + orbit_modes;
  using States = Eigen::Matrix<double, states_each, 1>;
  using Response = Eigen::Matrix<double, 2, states_each>;

  struct Calibration {
    Eigen::Index first = 0;  // The index of its first element in `state_`.
    UtcTime time;            // For which its state holds.
    States growth_per_s;
    RangeAndFrequency excess = RangeAndFrequency::Zero();  // Variances of scatter that nothing explains.
    int updates = 0;

    [[nodiscard]] RangeAndFrequency wander_per_s() const;
  };

  struct Innovation {
    std::vector<Uplink> uplinks;
    Eigen::VectorXd value;
    Eigen::MatrixXd covariance;
  };

  [[nodiscard]] static Response response(const ToaFoa& arrival, const Uplink& uplink);
  [[nodiscard]] RangeAndFrequency noise_variance(const ToaFoa& arrival) const;
  /// The covariance of the state with each row.
  [[nodiscard]] Eigen::MatrixXd state_covariance(std::span<const ToaFoa> arrivals,
                                                 std::span<const Uplink> uplinks) const;
  [[nodiscard]] Innovation innovation(std::span<const ToaFoa> arrivals, const Reference& reference) const;
  void advance(std::span<const ToaFoa> arrivals);
  void centre_new_calibrations(std::span<const ToaFoa> arrivals, const Reference& reference);

  std::map<int, Calibration> calibrations_;
  int next_id_ = 0;
  Eigen::VectorXd state_;  // The ionosphere's error in TECU, then the calibrations.
  Eigen::MatrixXd covariance_;
  UtcTime ionosphere_time_;
};

}  // namespace sarlut::calibration
