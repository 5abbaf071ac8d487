#pragma once

#include <condition_variable>
#include <list>
#include <mutex>
#include <thread>

#include "drivers/net/orbit_cache.hpp"

namespace sarlut::drivers {

/// The files and URLs from which a user wants orbits. Each URL is renewed on a thread of its own for as long
/// as this lives, so that a slow server holds nothing up. Any thread may use it.
class OrbitSources {
 public:
  struct Problem {
    std::string text;
    std::string cause;
    bool has_no_orbits = false;  ///< Not even those of an earlier download.
  };

  /// By default the cache is the user's: `sarlut/orbits` in `XDG_CACHE_HOME` or `~/.cache`.
  explicit OrbitSources(const std::vector<std::filesystem::path>& sources, std::filesystem::path cache = {});

  /// For a command that reads its orbits once. It waits for the renewals that are due: a second, or 20 s for
  /// a URL that has given nothing yet.
  void wait_briefly();

  /// The plain files first.
  [[nodiscard]] std::vector<std::filesystem::path> files() const;
  [[nodiscard]] std::vector<Problem> problems() const;

 private:
  struct Feed {
    OrbitCache cache;
    bool has_been_tried = false;
    std::string error;
    std::jthread thread;
  };

  void keep_fresh(Feed& feed, const std::stop_token& stop);

  std::vector<std::filesystem::path> plain_files_;
  mutable std::mutex mutex_;
  std::condition_variable_any changed_;
  std::list<Feed> feeds_;
};

}  // namespace sarlut::drivers
