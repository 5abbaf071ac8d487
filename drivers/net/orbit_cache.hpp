#pragma once

#include <atomic>
#include <filesystem>
#include <string>
#include <vector>

#include "calibration/base/utc.hpp"

namespace sarlut::drivers {

/// The orbits that one URL has given, in a folder that several programs may share.
///
/// No answer replaces another. Each that holds orbits becomes a file, and the reader of them all takes the
/// best orbit for each satellite and time. So an answer that is older, or lacks satellites, costs nothing.
class OrbitCache {
 public:
  static constexpr std::chrono::hours renewal_period{6};
  /// The first wait after a server has refused or has sent no orbits. Each further failure doubles it.
  static constexpr std::chrono::hours pause_after_refusal{2};
  /// The same where no server answered, as before the network is up.
  static constexpr std::chrono::minutes pause_after_silence{5};
  static constexpr std::chrono::hours longest_pause{24};

  /// It keeps to a folder of its own within `root`, which is made at the first renewal.
  OrbitCache(std::string url, const std::filesystem::path& root);

  [[nodiscard]] const std::string& url() const { return url_; }
  /// Oldest first.
  [[nodiscard]] std::vector<std::filesystem::path> files() const;
  /// Why the last request gave nothing, or empty.
  [[nodiscard]] std::string last_error() const { return read_ledger().error; }

  /// Asks the server, if that is due. False if another program is doing so just now. Throws FileError.
  bool renew(UtcTime now, const std::atomic<bool>& cancel) const;  // NOLINT(modernize-use-nodiscard)

 private:
  /// It outlives the program, so that restarts do not press the server.
  struct Ledger {
    UtcTime next_request;
    int failures = 0;
    std::string error;
  };

  [[nodiscard]] Ledger read_ledger() const;
  void write_ledger(const Ledger& ledger) const;
  void keep(const std::string& answer) const;
  void drop_superseded() const;

  std::string url_;
  std::filesystem::path folder_;
};

}  // namespace sarlut::drivers
