#pragma once

#include <string>

#include "pipeline/output/beacons/tally.hpp"

namespace sarlut::output {

/// `beacons.jsonl`: a line for each beacon, with its history and its one best position.
[[nodiscard]] std::string beacon_records(const BeaconTally& tally);

}  // namespace sarlut::output
