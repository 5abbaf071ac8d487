#pragma once

#include "calibration/base/site.hpp"

namespace sarlut::calibration {

/// Above the ellipsoid.
struct Height {
  double mean_m = 0.0;
  double sigma_m = 0.0;
};

/// The surface around a place.
struct Ground {
  double sea_share = 0.0;
  Height land;

  [[nodiscard]] static Height sea();
  /// Of sea and land together.
  [[nodiscard]] Height any() const;
};

/// A map of heights. Threads may share one.
class Terrain {
 public:
  virtual ~Terrain() = default;
  /// For a beacon that is within about `radius_km` of the place, whose own height is not used.
  [[nodiscard]] virtual Ground around(const Site& place, double radius_km) const = 0;
};

}  // namespace sarlut::calibration
