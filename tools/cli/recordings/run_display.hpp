#pragma once

#include "pipeline/process/engine/run.hpp"
#include "tools/cli/terminal/progress_bar.hpp"

namespace sarlut::cli {

/// Prints a warning or a failure, clear of the bar.
void print_trouble(const Event& event, ProgressBar& bar);

/// The closing table: of all beacons, or of the most urgent where a folder holds them all.
void print_beacons(const process::Run& run);

}  // namespace sarlut::cli
