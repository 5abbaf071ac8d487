#pragma once

#include <memory>

#include "tools/console/http/settings.hpp"

namespace sarlut::mcc {
struct Service;
}
namespace sarlut::station {
class StatusBoard;
}

/// The operator's web console and its JSON API. docs/console.md describes both.
namespace sarlut::console {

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
