#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "drivers/net/http_server.hpp"

namespace sarlut::console {

namespace http = drivers::http;

struct Settings {
  http::ServerSettings server;
  /// The names by which browsers reach it, besides the loopback's and the address that it listens on.
  std::vector<std::string> hosts;
  std::filesystem::path database;        ///< For accounts and cases.
  std::filesystem::path station_folder;  ///< Of the live station, if there is one.
};

}  // namespace sarlut::console
