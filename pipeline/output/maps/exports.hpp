#pragma once

#include <string>

#include "pipeline/output/beacons/tally.hpp"

/// Each beacon's last solution and its latest encoded position, for other programs.
namespace sarlut::output {

[[nodiscard]] std::string positions_geojson(const BeaconTally& tally);
[[nodiscard]] std::string positions_kml(const BeaconTally& tally);
[[nodiscard]] std::string positions_csv(const BeaconTally& tally);

}  // namespace sarlut::output
