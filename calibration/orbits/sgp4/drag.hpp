#pragma once

#include <array>

#include "calibration/orbits/sgp4/elements.hpp"

namespace sarlut::calibration::sgp4 {

/// The secular effect of an atmosphere whose density falls with the fourth power of height.
class Drag {
 public:
  /// Deep-space orbits, and those with a perigee under 220 km, keep only the leading terms.
  Drag(const Elements& epoch, double bstar, bool deep_space);

  /// Changes all but the mean motion, in elements that gravity has already carried to `minutes`.
  void apply(double minutes, Elements& mean) const;

  /// The semi-major axis relative to that at the epoch. Zero once the orbit has collapsed.
  [[nodiscard]] double axis_ratio(double minutes) const;

  /// How far the satellite has run ahead, as an angle.
  [[nodiscard]] double advance(double minutes) const;

 private:
  void add_higher_terms(double axis, double xi, double s);

  Elements epoch_;
  double eta_ = 0.0;
  std::array<double, 4> axis_terms_{};     // Of t to t^4.
  std::array<double, 4> advance_terms_{};  // Of t^2 to t^5.
  double node_term_ = 0.0;
  double eccentricity_rate_ = 0.0;
  double eccentricity_swing_ = 0.0;
  double perigee_rate_ = 0.0;
  double anomaly_swing_ = 0.0;
};

}  // namespace sarlut::calibration::sgp4
