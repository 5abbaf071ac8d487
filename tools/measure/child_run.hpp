#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace sarlut::measure {

/// What one run of a program cost, from its start to its end.
struct RunCost {
  double cpu_seconds = 0.0;
  double wall_seconds = 0.0;
  double peak_megabytes = 0.0;
};

/// Runs the program with its standard output discarded, and its error output in `log` if that is given.
/// Throws std::runtime_error if it fails.
[[nodiscard]] RunCost run_child(std::vector<std::string> command, const std::filesystem::path& log = {});

}  // namespace sarlut::measure
