#pragma once

#include <string_view>

#include "calibration/base/position.hpp"
#include "calibration/base/utc.hpp"

// Values as people type them. Each function throws std::invalid_argument with the cause.
namespace sarlut::config {

/// `406050000`, `406.05e6`, `406.05MHz`, `2.4M`, `250k` or `2.4 MS/s`, in hertz and of either sign.
[[nodiscard]] double parse_frequency(std::string_view text);
/// A frequency to which a radio could be tuned.
[[nodiscard]] double parse_center_frequency(std::string_view text);
/// A frequency from 8 kS/s to 100 MS/s.
[[nodiscard]] double parse_sample_rate(std::string_view text);
/// ISO 8601, in UTC unless it has an offset.
[[nodiscard]] UtcTime parse_time(std::string_view text);
[[nodiscard]] int parse_integer_within(std::string_view text, int lowest, int highest);

}  // namespace sarlut::config
