#pragma once

#include <nlohmann/json.hpp>
#include <sarlut/sarlut.hpp>

#include "pipeline/beacon/burst.hpp"

/// Between the installed form of a measurement and the engine's.
namespace sarlut::library {

[[nodiscard]] Measurement measurement_of(const beacon::Burst& burst);
/// With the fields of `bursts.jsonl`.
[[nodiscard]] nlohmann::json record_of(const Measurement& measurement);

}  // namespace sarlut::library
