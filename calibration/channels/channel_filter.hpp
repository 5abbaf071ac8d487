#pragma once

#include <map>
#include <span>
#include <vector>

#include <string>
#include "calibration/channels/channel_errors.hpp"
#include "calibration/channels/toa_foa.hpp"
#include "calibration/channels/way_errors.hpp"

namespace sarlut::calibration {

/// The errors of some arrivals. Each has two rows: its path in metres, then its frequency in hertz.
struct ArrivalErrors {
  Eigen::VectorXd mean;
  Eigen::MatrixXd covariance;
};

/// The clock that some channels share.
struct SharedClock {
  std::string name;
  double sigma_s = 0.0;        ///< Against other stations' clocks.
  double epoch_sigma_s = 0.0;  ///< Against UTC, which decides where the satellites are looked up.
};

/// Learns the errors of all MEO channels from reference beacons, in one Kalman filter (Kalman, J. Basic Eng.
/// 82, 1960).
///
/// A calibration is one channel on one satellite with one steady clock. Its states are a delay, a frequency
/// error, an extra delay of narrow (first-generation) bursts, and the six modes of its orbit's error. Each
/// is a random walk. Further states are each station's clock, the error of the ionosphere's model, and the
/// slow errors of each reference beacon's ways. A reference burst measures only the sum of these along its
/// own paths, so the covariance tells how much of the calibration holds for a beacon elsewhere, and later.
class ChannelFilter {
 public:
  ChannelFilter();

  /// Returns the new calibration's number, which is never used again.
  [[nodiscard]] int open(const ChannelErrors& errors, const OrbitUncertainty& orbit, UtcTime now,
                         const SharedClock& clock = {});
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
  [[nodiscard]] ArrivalErrors errors(std::span<const ToaFoa> arrivals, std::span<const Uplink> uplinks) const;
  [[nodiscard]] const WayErrors& ways() const { return ways_; }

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

  struct Clock {
    int block = 0;  // Its states are a delay in metres, and the seconds that it is behind UTC.
    double excess_m2 =
        0.0;  // What the delay's state is too narrow for, until a reference beacon measures it.
  };

  struct Calibration {
    std::string clock;
    UtcTime time;  // For which its state holds.
    States growth_per_s;
    RangeAndFrequency excess = RangeAndFrequency::Zero();  // Variances of scatter that nothing explains.
    int updates = 0;

    [[nodiscard]] RangeAndFrequency wander_per_s() const;
  };

  /// How an arrival's two rows depend on the states.
  struct Dependence {
    Eigen::Index calibration;
    Response by_calibration;
    Eigen::Index clock;
    Eigen::Matrix2d by_clock;
    RangeAndFrequency by_tecu;
    Eigen::Index way;  // Or -1, where its slow errors are no states.
    RangeAndFrequency by_way;

    /// For columns with a row for each state.
    [[nodiscard]] Eigen::Matrix<double, 2, Eigen::Dynamic> of(
        const Eigen::Ref<const Eigen::MatrixXd>& columns) const;
  };

  struct Innovation {
    Eigen::MatrixXd shared;  // The states' covariance with each row.
    Eigen::VectorXd value;
    Eigen::MatrixXd covariance;
  };

  [[nodiscard]] Dependence dependence(const ToaFoa& arrival, const Uplink& uplink, bool is_reference) const;
  [[nodiscard]] RangeAndFrequency noise_variance(const ToaFoa& arrival) const;
  /// The covariance of two arrivals from what no state holds.
  [[nodiscard]] Eigen::Matrix2d covariance_beyond_states(const ToaFoa& one, const ToaFoa& other,
                                                         bool way_has_states, const Eigen::Matrix2d& by_tecu2,
                                                         double local_tecu2) const;
  /// The mean goes into `value`.
  [[nodiscard]] Innovation predict(std::span<const ToaFoa> arrivals, std::span<const Uplink> uplinks,
                                   bool is_reference) const;
  [[nodiscard]] Innovation innovation(std::span<const ToaFoa> arrivals, const Reference& reference) const;
  void advance(std::span<const ToaFoa> arrivals, const Reference& reference);
  void centre_clocks(std::span<const ToaFoa> arrivals, const Reference& reference);
  void centre_new_calibrations(std::span<const ToaFoa> arrivals, const Reference& reference);

  JointEstimate joint_;                      // Its first state is the ionosphere's error in TECU.
  std::map<int, Calibration> calibrations_;  // By their block.
  std::map<std::string, Clock> clocks_;
  WayErrors ways_;
  UtcTime ionosphere_time_;
};

}  // namespace sarlut::calibration
