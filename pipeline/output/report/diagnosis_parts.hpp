#pragma once

#include <string>

#include "pipeline/output/records/summary.hpp"

namespace sarlut::output {

/// A line for each channel that has a cause to name, with its input's name.
[[nodiscard]] std::vector<std::string> diagnosis_advice(const std::vector<InputSummary>& inputs);
/// Each channel's figures, and plots of its downlink's carrier.
[[nodiscard]] std::string diagnosis_html(const std::vector<InputSummary>& inputs);

}  // namespace sarlut::output
