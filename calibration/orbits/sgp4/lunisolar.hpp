#pragma once

#include <array>

#include "calibration/orbits/sgp4/elements.hpp"

namespace sarlut::calibration::sgp4 {

/// The pull of the Sun and the Moon on an orbit of 225 minutes or more.
class Lunisolar {
 public:
  /// `day` counts from noon on 31 December 1899.
  Lunisolar(const Elements& epoch, double day);

  [[nodiscard]] const Elements& secular_rates() const { return rates_; }

  void add_periodic_terms(double minutes, Elements& mean) const;

  /// One body's effect. In its changes, `node` is times sin i, and `perigee` includes the node's times cos i:
  /// both stay finite on an equatorial orbit.
  struct BodyTerms {
    double anomaly_at_epoch = 0.0;
    double mean_motion = 0.0;
    double eccentricity = 0.0;
    Elements rates;
    std::array<Elements, 3>
        periodic;  ///< Factors of -cos(2f)/4, -sin(2f)/4 and sin f, at its true anomaly f.
  };

 private:
  std::array<BodyTerms, 2> bodies_;
  Elements rates_;
};

}  // namespace sarlut::calibration::sgp4
