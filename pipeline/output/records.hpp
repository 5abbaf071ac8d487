#pragma once

#include <string>

#include "pipeline/alerts/location.hpp"
#include "pipeline/beacon/burst.hpp"
#include "pipeline/output/summary.hpp"

/// The JSON of docs/output.md. Each text ends with a line end.
namespace sarlut::output {

[[nodiscard]] std::string burst_record(const beacon::Burst& burst);
/// One without a `hex_id` is marked as invalid.
[[nodiscard]] std::string location_record(const alerts::Location& location);
[[nodiscard]] std::string summary_json(const RunSummary& summary);

}  // namespace sarlut::output
