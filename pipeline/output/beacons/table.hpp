#pragma once

#include <string>
#include <vector>

#include "pipeline/beacon/burst.hpp"
#include "pipeline/output/beacons/tally.hpp"

/// Results as text for a terminal.
namespace sarlut::output {

/// The most urgent beacons, one a row, and a line of totals. It ends with a line end.
[[nodiscard]] std::string beacon_table(const BeaconTally& tally,
                                       std::size_t max_rows = BeaconTally::max_beacons);

/// The heading and the rows of that table, without the columns that would be empty.
[[nodiscard]] std::vector<std::vector<std::string>> beacon_cells(
    const std::vector<const BeaconEntry*>& beacons);

/// Such as `3 beacons, 2 located, 25 bursts`.
[[nodiscard]] std::string totals(const BeaconTally& tally);

/// One burst, without a line end.
[[nodiscard]] std::string burst_line(const beacon::Burst& burst);

/// A position as it is found, on one line without its end.
[[nodiscard]] std::string location_line(const locate::Location& location);

}  // namespace sarlut::output
