#include "calibration/terrain/terrain.hpp"

#include <cmath>

#include "calibration/priors/priors.hpp"

namespace sarlut::calibration {

Height Ground::sea() { return {0.0, priors::sea_level_m}; }

Height Ground::any() const {
  const double land_share = 1.0 - sea_share;
  return {land_share * land.mean_m,
          std::sqrt(sea_share * std::pow(sea().sigma_m, 2) + land_share * std::pow(land.sigma_m, 2) +
                    sea_share * land_share * std::pow(land.mean_m, 2))};
}

}  // namespace sarlut::calibration
