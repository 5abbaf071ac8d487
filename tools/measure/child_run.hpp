#pragma once

#include <string>
#include <vector>

namespace sarlut::measure {

/// What one run of a program cost, from its start to its end.
struct RunCost {
  double cpu_seconds = 0.0;
  double wall_seconds = 0.0;
  double peak_megabytes = 0.0;
};

/// Runs the program with its standard output discarded. Throws std::runtime_error if it fails.
[[nodiscard]] RunCost run_child(std::vector<std::string> command);

}  // namespace sarlut::measure
