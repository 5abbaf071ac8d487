#pragma once

#include <nlohmann/json.hpp>

#include "pipeline/diagnosis/diagnosis.hpp"

namespace sarlut::output {

/// As `summary.json`, `inspect`, `/health` and the console's API have it.
[[nodiscard]] nlohmann::ordered_json diagnosis_json(const diagnosis::Diagnosis& diagnosis);

}  // namespace sarlut::output
