#pragma once

#include <string>

#include "pipeline/output/beacons/tally.hpp"

namespace sarlut::output {

/// A located beacon's section: its Doppler curve, the residuals and a close view of position A. Empty for a
/// beacon that has no curve.
[[nodiscard]] std::string beacon_card(const BeaconEntry& beacon);

}  // namespace sarlut::output
