#pragma once

#include <string>

#include "pipeline/output/beacons/tally.hpp"
#include "pipeline/output/records/summary.hpp"
#include "pipeline/output/report/waterfalls.hpp"

namespace sarlut::output {

/// `report.html`: one page, with no script, that needs no other file and no network.
[[nodiscard]] std::string report_page(const RunSummary& summary, const BeaconTally& tally,
                                      const Waterfalls& waterfalls);

}  // namespace sarlut::output
