#pragma once

#include <string>

#include "pipeline/event/event.hpp"
#include "pipeline/output/records/earlier_results.hpp"
#include "pipeline/output/records/summary.hpp"

/// The JSON of docs/output.md. Each text ends with a line end.
namespace sarlut::output {

[[nodiscard]] std::string burst_record(beacon::Burst burst);
/// One without a `hex_id` is marked as invalid.
[[nodiscard]] std::string location_record(const locate::Location& location);

struct Record {
  ResultFile file;
  std::string line;
};
/// Empty for an event that no `.jsonl` file keeps.
[[nodiscard]] std::optional<Record> record_of(const Event& event);

[[nodiscard]] std::string summary_json(const RunSummary& summary);

}  // namespace sarlut::output
