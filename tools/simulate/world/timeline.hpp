#pragma once

#include <memory>
#include <string>
#include <vector>

#include "calibration/orbits/motion/orbit.hpp"
#include "tools/simulate/world/beacons.hpp"
#include "tools/simulate/world/options.hpp"

namespace sarlut::simulate {

/// When a scene is recorded, and from which orbit.
struct Timeline {
  UtcTime start;
  std::vector<Interval> intervals;
  std::shared_ptr<const calibration::Orbit> orbit;  ///< Null on a direct link.
  std::string element_sets;                         ///< As text, for the capture.
  std::optional<int> norad_id;
};

/// Throws std::invalid_argument if the satellite is unknown or does not pass high over the station.
[[nodiscard]] Timeline plan_timeline(const SceneOptions& options, const Site& station);

}  // namespace sarlut::simulate
