#pragma once

#include "tools/cli/config_file.hpp"
#include "tools/console/console.hpp"

namespace sarlut::cli {

/// Reads `[console]` into `settings`. False if it turns the console off.
bool read_console_table(const ConfigTable& config, console::Settings& settings);

}  // namespace sarlut::cli
