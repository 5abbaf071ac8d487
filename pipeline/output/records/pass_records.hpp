#pragma once

#include "calibration/base/json.hpp"
#include "pipeline/alerts/leo/pass_report.hpp"

namespace sarlut::output {

/// An entry of `passes`, in `summary.json` and in the station's status.
[[nodiscard]] Json pass_report_json(const alerts::PassReport& pass);

}  // namespace sarlut::output
