#pragma once

#include <array>
#include <map>

#include "calibration/channels/joint_estimate.hpp"
#include "calibration/channels/toa_foa.hpp"

namespace sarlut::calibration {

/// The errors that belong to one way, from a beacon to a satellite, and that no channel's calibration
/// removes. Fading is new with each burst. A slow error stays for hours, and so does not average out.
///
/// Both start as wide as real stations have them. They narrow only as far as reference beacons bear out:
/// fading by how well each burst was foreseen without it, and slow errors by how well different reference
/// beacons agree. One alone says nothing of those, as its own pass into the calibration.
class WayErrors {
 public:
  [[nodiscard]] RangeAndFrequency fading_variance(int generation) const;
  [[nodiscard]] RangeAndFrequency slow_variance(int generation) const;
  /// Of a slow error with itself, so much later.
  [[nodiscard]] static double slow_correlation(double apart_s);

  /// A reference beacon's slow errors are two states of the filter, a path and a frequency, in units of their
  /// prior. Returns the first, or -1 if the way has none yet.
  [[nodiscard]] Eigen::Index state_of(const JointEstimate& joint, const ToaFoa& arrival,
                                      const Vector3& reference_m) const;
  [[nodiscard]] static RangeAndFrequency slow_unit(int generation);
  /// Brings the way's states up to the arrival's time, and drops those of ways that have long been silent.
  void advance(JointEstimate& joint, const ToaFoa& arrival, const Vector3& reference_m);

  /// One held-out residual. `kind` is 0 for a path and 1 for a frequency; `noise_variance` is the part of
  /// `variance` that is new with each burst.
  void learn_fading(int generation, Eigen::Index kind, double residual, double variance,
                    double noise_variance);
  /// After an update.
  void learn_slow(JointEstimate& joint);

  /// To the nearest reference beacon that has been heard lately. Infinite if there is none.
  [[nodiscard]] double reference_distance_m(const Vector3& place_m) const;

 private:
  /// The reference beacon's place, its generation and the satellite.
  using Key = std::tuple<double, double, double, int, int>;
  struct Way {
    int block = 0;
    UtcTime time;
    Vector3 reference_m;
  };
  /// A weighted mean of variances, in units of the prior.
  struct Share {
    double weight = 0.0;
    double sum = 0.0;
  };

  [[nodiscard]] static Key key_of(const ToaFoa& arrival, const Vector3& reference_m);
  void rescale_slow(JointEstimate& joint, Eigen::Index kind, double share);

  std::map<Key, Way> ways_;
  std::array<Share, 3> fading_;                               // Paths of either generation, then frequencies.
  RangeAndFrequency slow_share_ = RangeAndFrequency::Ones();  // Of the prior's variance.
};

}  // namespace sarlut::calibration
