#pragma once

#include <memory>

#include "calibration/priors/priors.hpp"
#include "calibration/terrain/terrain.hpp"

namespace sarlut::locate {

/// Standard deviations of what a real pass suffers and the model does not know. The orbit states its own.
struct Allowances {
  double time_s = priors::recorded_start_s;  ///< The recording's clock against UTC.
  double earth_rotation_s = priors::earth_rotation_s;
  double speed_m_per_s = priors::drift_m_per_s;
  double ionosphere_tecu = priors::unmodelled_ionosphere_tecu;
  double frequency_scale = priors::frequency_scale;
  double drift_hz_per_min = 0.0;  ///< Beyond a beacon's, for a transmitter that was built to no standard.
  /// Gives the height of the ground. With none, all the Earth is taken to be near sea level.
  std::shared_ptr<const calibration::Terrain> terrain;
  calibration::Height above_ground;  ///< For a beacon that is expected to be in the air.

  /// Whether the ellipse shows these too. It does so anyway once orbit and clock are worse than is usual;
  /// the position, its probability, the expected error and the confidence factor always allow for them.
  bool in_ellipse = true;
};

}  // namespace sarlut::locate
