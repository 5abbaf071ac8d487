#pragma once

#include <filesystem>
#include <map>

#include "pipeline/mcc/service/service.hpp"

namespace sarlut::mcc {

/// The messages of a file, or of standard input for `-`. Throws drivers::FileError, also beyond 64 MiB.
[[nodiscard]] std::vector<Incoming> read_incoming(const std::filesystem::path& path);

/// Whether the name is that of a file that is still being sent.
[[nodiscard]] bool is_partial(const std::filesystem::path& path);

/// A folder into which others put messages.
class Inbox {
 public:
  explicit Inbox(std::filesystem::path folder);

  /// Ingests the files that have stopped growing, and then removes them. One with anything that cannot be
  /// read moves to the subfolder `unreadable`. Returns whether there were any.
  bool take(Service& service);

 private:
  struct Look {
    std::uintmax_t bytes = 0;
    std::chrono::steady_clock::time_point since;
  };

  void set_aside(const std::filesystem::path& path) const;

  std::filesystem::path folder_;
  std::map<std::filesystem::path, Look> looks_;
};

}  // namespace sarlut::mcc
