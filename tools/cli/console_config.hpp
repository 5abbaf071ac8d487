#pragma once

#include "tools/cli/config_file.hpp"
#include "tools/console/console.hpp"

namespace sarlut::cli {

struct ConsoleConfig {
  bool enabled = true;
  std::vector<std::string> hosts;
};

/// Reads `[console]`, whose certificate goes into `server`.
[[nodiscard]] ConsoleConfig read_console_table(const ConfigTable& config,
                                               drivers::http::ServerSettings& server);

}  // namespace sarlut::cli
