#pragma once

#include <functional>
#include <vector>

#include "tools/cli/terminal/command_line.hpp"

namespace sarlut::cli {

/// Adds the options, and `--config`. Call the result once the command line has been read: it takes the
/// options that were not given there from the configuration file.
[[nodiscard]] std::function<void()> add_configurable_options(Command& command,
                                                             std::vector<OptionSpec> options);

}  // namespace sarlut::cli
