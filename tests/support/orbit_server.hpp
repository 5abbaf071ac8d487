#pragma once

#include <atomic>
#include <cstdlib>
#include <mutex>

#include "drivers/net/http_server.hpp"
#include "tests/support/servers.hpp"

namespace sarlut::test {

/// A web server on the loopback address, whose answer a test sets.
class OrbitServer {
 public:
  explicit OrbitServer(std::string orbits) : answer_{.body = std::move(orbits)} {
    ::setenv("no_proxy", "127.0.0.1", 1);
    server_.route("GET", "/gp.php", [this](const drivers::http::Request& request) {
      EXPECT_EQ(request.query.at("GROUP"), "sarsat");
      ++requests;
      hangs.wait(true);
      const std::scoped_lock lock(mutex_);
      return answer_;
    });
    server_.start();
  }
  OrbitServer(const OrbitServer&) = delete;
  OrbitServer& operator=(const OrbitServer&) = delete;
  ~OrbitServer() { release(); }

  [[nodiscard]] std::string url() const { return server_.url() + "/gp.php?GROUP=sarsat&FORMAT=tle"; }

  void answer(drivers::http::Response response) {
    const std::scoped_lock lock(mutex_);
    answer_ = std::move(response);
  }

  void release() {
    hangs = false;
    hangs.notify_all();
  }

  std::atomic<int> requests = 0;
  std::atomic<bool> hangs = false;  ///< Until `release`.

 private:
  std::mutex mutex_;
  drivers::http::Response answer_;
  drivers::http::Server server_{{.port = 0}};
};

}  // namespace sarlut::test
