#include "pipeline/config/console_config.hpp"

namespace sarlut::config {

ConsoleConfig read_console_table(const ConfigTable& config, drivers::http::ServerSettings& server) {
  using Text = const std::string&;
  const ConfigTable table = config.table("console");
  ConsoleConfig console{table.flag("enabled").value_or(true)};
  table.read_each("hosts", [&](Text name) { console.hosts.push_back(name); });
  if (table.has("certificate") || table.has("private_key")) {
    table.require("certificate", [&](Text path) { server.certificate = table.resolve(path); });
    table.require("private_key", [&](Text path) { server.private_key = table.resolve(path); });
  }
  return console;
}

}  // namespace sarlut::config
