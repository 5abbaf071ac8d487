#pragma once

#include "pipeline/quality/assessment.hpp"

namespace sarlut::quality {

/// What the standards ask of the links that the assessment's rows are of.
[[nodiscard]] std::vector<Requirement> judge_requirements(
    const Assessment& assessment, const Log& log, const std::map<std::string, BeaconTimeline>& timelines);

}  // namespace sarlut::quality
