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

  /// Ingests the files that have stopped growing, and moves them to the subfolder `.taken`. A sender that
  /// only paused goes on writing there, so each is read again if it changes, and removed after an hour
  /// without that. One with anything that cannot be read is copied to the subfolder `unreadable`. Returns
  /// whether there were any.
  bool take(Service& service);

 private:
  struct Look {
    std::uintmax_t bytes = 0;
    std::filesystem::file_time_type written;
    std::chrono::steady_clock::time_point since;  ///< Of when it has been so.
    std::optional<UtcTime> ingested;              ///< As it is now.
  };
  using Looks = std::map<std::filesystem::path, Look>;
  struct Batch {
    std::vector<Incoming> messages;
    std::vector<std::pair<std::filesystem::path, std::size_t>>
        files;  ///< With the end of each in `messages`.
  };

  /// Looks at the files of a folder again, and adds those that are ready.
  void gather(Service& service, const std::filesystem::path& folder, Looks& looks, Batch& batch);
  /// The path in the inbox under which a file came.
  [[nodiscard]] std::filesystem::path first_path(const std::filesystem::path& path) const;
  [[nodiscard]] std::filesystem::path place_aside(const std::filesystem::path& path) const;

  std::filesystem::path folder_;
  std::filesystem::path taken_folder_ = folder_ / ".taken";
  Looks looks_;
  Looks taken_;
  std::chrono::steady_clock::time_point taken_looked_at_;
};

}  // namespace sarlut::mcc
