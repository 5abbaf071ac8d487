#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "drivers/net/http_server.hpp"

namespace sarlut::mcc {
class Service;
}
namespace sarlut::station {
class StatusBoard;
}

/// The operator's web console and its JSON API. docs/console.md describes both.
namespace sarlut::console {

namespace http = drivers::http;

struct Settings {
  http::ServerSettings server;
  /// The names by which browsers reach it, besides the loopback's and the address that it listens on.
  std::vector<std::string> hosts;
  std::filesystem::path database;  ///< For accounts and cases.
};

/// Either of `mcc` and `board` may be null, and its pages are then left out. Both must outlive the console.
class Console {
 public:
  /// Throws std::runtime_error if it would be reachable from other hosts without TLS or accounts.
  Console(const Settings& settings, mcc::Service* mcc, const station::StatusBoard* board);
  ~Console();

  /// `server` with the threads and the body size that the console needs.
  [[nodiscard]] static http::ServerSettings sized(http::ServerSettings server);
  /// Adds the guard and the routes, after any others. The server must stop before the console ends.
  void serve_on(http::Server& server);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace sarlut::console
