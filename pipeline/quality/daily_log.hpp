#pragma once

#include <filesystem>
#include <string_view>

#include "calibration/base/utc.hpp"

namespace sarlut::quality {

/// Adds lines to a live station's log for the day of `now`, and removes the oldest days so that all stay
/// within the quota. Throws drivers::FileError, also if that day alone would pass it.
void append_to_daily_log(const std::filesystem::path& station_folder, UtcTime now, std::string_view lines,
                         std::int64_t quota_bytes);

}  // namespace sarlut::quality
