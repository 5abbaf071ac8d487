#pragma once

#include "drivers/net/http_server.hpp"
#include "pipeline/config/config_file.hpp"

namespace sarlut::config {

struct ConsoleConfig {
  bool enabled = true;
  std::vector<std::string> hosts;
};

/// Reads `[console]`, whose certificate goes into `server`.
[[nodiscard]] ConsoleConfig read_console_table(const ConfigTable& config,
                                               drivers::http::ServerSettings& server);

}  // namespace sarlut::config
