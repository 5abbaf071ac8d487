#pragma once

#include <filesystem>
#include <functional>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "calibration/base/utc.hpp"

namespace sarlut::output {

/// Gives `take` each line of a `.jsonl` file that sarlut wrote. A line that is no JSON object, or for which
/// `take` throws std::invalid_argument or an error of JSON, costs only itself: one warning tells of all
/// those. Throws drivers::FileError for a file that cannot be read, or is mostly such lines.
void read_records(const std::filesystem::path& path, const std::function<void(const nlohmann::json&)>& take,
                  std::vector<std::string>& warnings);

/// Throws std::invalid_argument, or an error of JSON, unless the record has a time of that name.
[[nodiscard]] UtcTime time_in(const nlohmann::json& record, const char* name);

}  // namespace sarlut::output
