#pragma once

#include <vector>

#include "calibration/base/site.hpp"
#include "calibration/base/utc.hpp"

namespace sarlut::calibration {

class Orbit;

struct Pass {
  UtcTime rise;
  UtcTime culmination;
  UtcTime set;
  double max_elevation_deg = 0.0;
};

/// The spans between `from` and `until` in which a satellite stands above `min_elevation_deg`, to 0.1 s. A
/// pass under way at either end is cut there. One shorter than 10 s may be missed.
[[nodiscard]] std::vector<Pass> predict_passes(const Orbit& orbit, const Site& site, UtcTime from,
                                               UtcTime until, double min_elevation_deg = 5.0);

}  // namespace sarlut::calibration
