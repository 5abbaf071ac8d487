#pragma once

#include "calibration/orbits/motion/orbit.hpp"
#include "calibration/orbits/sgp4/propagator.hpp"

namespace sarlut::calibration {

/// The orbit that one element set describes.
class Sgp4Orbit final : public Orbit {
 public:
  explicit Sgp4Orbit(const ElementSet& set, const EarthOrientation& orientation = {});

  [[nodiscard]] Vector3 position_m(UtcTime time) const override;

  /// Grows with the time from the epoch, either way, and with what the drag term does in that time.
  [[nodiscard]] OrbitUncertainty uncertainty(UtcTime time) const override;

 private:
  ElementSet set_;
  EarthOrientation orientation_;
  sgp4::Propagator propagator_;
};

}  // namespace sarlut::calibration
