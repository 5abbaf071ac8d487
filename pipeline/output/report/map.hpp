#pragma once

#include <string>
#include <vector>

#include "calibration/base/site.hpp"
#include "pipeline/output/beacons/tally.hpp"

namespace sarlut::output {

/// A figure with the beacons' positions and ellipses, the satellites' ground tracks and the stations. Empty
/// if no beacon has a position.
[[nodiscard]] std::string map_figure(const std::vector<const BeaconEntry*>& beacons,
                                     const std::vector<Site>& stations);

}  // namespace sarlut::output
