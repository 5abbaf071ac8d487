#pragma once

#include "pipeline/quality/timeline.hpp"

namespace sarlut::quality {

enum class OutageKind {
  down,    ///< The station did not run, or the radio gave no samples.
  silent,  ///< It received, and heard nothing while there was much to hear.
};
constexpr auto names_of(OutageKind /*kind*/) { return std::array{"down", "silent"}; }

struct Outage {
  Track channel;  ///< Without a satellite.
  OutageKind kind = OutageKind::down;
  Period period;  ///< A silence lasts from the last burst before it to the first one after.
};

/// In order of time.
[[nodiscard]] std::vector<Outage> find_outages(const Log& log,
                                               const std::map<std::string, BeaconTimeline>& timelines);

}  // namespace sarlut::quality
