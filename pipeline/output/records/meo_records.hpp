#pragma once

#include <nlohmann/json_fwd.hpp>

#include "pipeline/alerts/meo/meo_status.hpp"
#include "pipeline/locate/results/location.hpp"

namespace sarlut::output {

/// The fields that a `toa-foa` line of `locations.jsonl` adds.
[[nodiscard]] nlohmann::ordered_json arrival_json(const locate::ArrivalDetails& arrival);

/// `meo` in `summary.json`.
[[nodiscard]] nlohmann::ordered_json meo_status_json(const alerts::MeoStatus& status);

}  // namespace sarlut::output
