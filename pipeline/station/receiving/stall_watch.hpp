#pragma once

#include <cstdint>
#include <optional>
#include <utility>

namespace sarlut::station {

/// Tells when work that should go on has stood still for too long.
class StallWatch {
 public:
  explicit StallWatch(double patience_s) : patience_s_(patience_s) {}

  /// `progress` is any count that grows while the work goes on. Work with nothing to do is `idle`.
  [[nodiscard]] bool has_stalled(std::int64_t progress, bool idle, double now_s) {
    if (std::exchange(progress_, progress) != progress || idle) {
      moved_s_ = now_s;
    }
    return now_s - moved_s_ > patience_s_;
  }

 private:
  double patience_s_;
  std::optional<std::int64_t> progress_;
  double moved_s_ = 0.0;
};

}  // namespace sarlut::station
