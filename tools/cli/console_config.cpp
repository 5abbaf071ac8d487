#include "tools/cli/console_config.hpp"

namespace sarlut::cli {

bool read_console_table(const ConfigTable& config, console::Settings& settings) {
  using Text = const std::string&;
  const ConfigTable table = config.table("console");
  table.read_each("hosts", [&](Text name) { settings.hosts.push_back(name); });
  if (table.has("certificate") || table.has("private_key")) {
    table.require("certificate", [&](Text path) { settings.server.certificate = table.resolve(path); });
    table.require("private_key", [&](Text path) { settings.server.private_key = table.resolve(path); });
  }
  return table.flag("enabled").value_or(true);
}

}  // namespace sarlut::cli
