#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "pipeline/process/network/members.hpp"
#include "pipeline/process/network/stream.hpp"

namespace sarlut::network {

/// A follower begins so far back, which brings it the calibration and the beacons that are active.
inline constexpr std::chrono::minutes usual_look_back{30};

/// Reads a stream on a thread of its own, so that a dead link holds nothing up, and never gives it up. One
/// thread at a time may use it.
class Follower {
 public:
  explicit Follower(std::unique_ptr<Feed> feed, std::optional<OwnStation> own = {});

  /// What has come since the last call, for which it waits up to `wait_s`. It covers half a second of the
  /// stream at most, so that the engine's time keeps step with a backlog. `own_time` is that of the
  /// follower's own radios.
  [[nodiscard]] News take(double wait_s, std::optional<UtcTime> own_time = {});

  /// For the engine's Progress. It goes back only where it had followed a clock that was far off.
  [[nodiscard]] std::optional<UtcTime> now() const { return now_; }
  [[nodiscard]] std::vector<MemberStatus> members() const { return members_.status(); }
  /// Why the stream cannot be read. Empty while it can.
  [[nodiscard]] const std::string& error() const { return told_error_; }

 private:
  void read(const std::stop_token& stop);

  std::unique_ptr<Feed> feed_;
  Members members_;
  std::optional<UtcTime> now_;
  std::string told_error_;
  double taken_s_;

  std::mutex mutex_;  ///< Guards the next two.
  std::deque<Delivery> waiting_;
  std::string error_;
  std::condition_variable_any changed_;
  std::jthread thread_;
};

}  // namespace sarlut::network
