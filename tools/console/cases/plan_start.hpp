#pragma once

#include "calibration/base/json.hpp"
#include "calibration/base/utc.hpp"

namespace sarlut::console {

/// A new plan's first inputs, from a case with its alerts as the API gives it: the latest position with its
/// stated error, the latest weather, and the next free name. They are `values`, and `notes` name what the
/// coordinator should know of them.
[[nodiscard]] Json plan_start(const Json& whole, UtcTime now);

}  // namespace sarlut::console
