#pragma once

#include <optional>
#include <vector>

#include "calibration/orbits/sgp4/elements.hpp"

namespace sarlut::calibration::sgp4 {

/// The effect of the Earth's tesseral harmonics on an orbit that repeats its ground track: a synchronous one,
/// or an eccentric one of half a day.
class Resonance {
 public:
  /// Empty for other orbits. The rates are the secular ones from the zonal harmonics and from Sun and Moon.
  [[nodiscard]] static std::optional<Resonance> of(const Elements& epoch, const Elements& zonal_rates,
                                                   const Elements& lunisolar_rates, double sidereal_angle);

  /// Replaces the mean motion and the anomaly, given the node and the perigee at `minutes`.
  void apply(double minutes, Elements& mean) const;

  /// It adds `amplitude sin(perigee_multiple perigee + longitude_multiple longitude - phase)` to the mean
  /// motion's rate.
  struct Term {
    double amplitude;
    int perigee_multiple;
    int longitude_multiple;
    double phase;
  };

 private:
  struct Libration {
    double longitude;
    double mean_motion;
  };

  [[nodiscard]] Libration step(const Libration& from, double at_minutes, double minutes) const;

  /// The resonant longitude less the mean anomaly. It is linear, so it serves for rates too.
  [[nodiscard]] double longitude_offset(const Elements& mean, double sidereal_angle) const;

  bool synchronous_ = false;
  std::vector<Term> terms_;
  Libration start_{};
  double longitude_rate_offset_ = 0.0;
  double perigee_ = 0.0;
  double perigee_rate_ = 0.0;
  double sidereal_angle_ = 0.0;
};

}  // namespace sarlut::calibration::sgp4
