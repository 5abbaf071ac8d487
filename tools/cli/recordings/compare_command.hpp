#pragma once

#include "tools/cli/terminal/command_line.hpp"

namespace sarlut::cli {

void add_compare_command(CommandLine& command_line);

}  // namespace sarlut::cli
