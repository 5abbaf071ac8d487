#pragma once

#include <map>
#include <optional>

#include "calibration/base/utc.hpp"

namespace sarlut::network {

/// What time it is in a network: the latest burst's, and as much again as has passed since that came. No one
/// station can run it ahead or hold it up.
///
/// In a live network the stream's own clock tells which stations are right. Where none agrees with that, as
/// when they replay recordings, the middle station does.
class NetworkClock {
 public:
  /// A letter has arrived, at this time by the stream's clock.
  void note_arrival(UtcTime arrived);
  /// So much time has passed with no letter.
  void wait(double seconds) { waited_s_ += seconds; }

  /// For a burst of the latest letter. Returns by how many seconds it lies in the future, if it cannot be
  /// believed. `own_time` is that of the follower's own radios.
  [[nodiscard]] std::optional<double> judge(int station_id, UtcTime time, std::optional<UtcTime> own_time);

  /// Empty before the first burst. It may step back a little, and far where it had followed a wrong clock.
  [[nodiscard]] std::optional<UtcTime> now() const;

 private:
  struct Reading {
    UtcTime origin;  ///< What the station's clock read when `elapsed_s` was zero.
    double taken_s = 0.0;
    bool is_live = false;
  };

  [[nodiscard]] double elapsed_s() const { return last_arrival_s_ + waited_s_; }
  /// The latest origin that is believed.
  [[nodiscard]] UtcTime latest_credible(std::optional<UtcTime> own_time) const;

  std::optional<UtcTime> last_arrived_;
  double last_arrival_s_ = 0.0;
  double waited_s_ = 0.0;
  std::map<int, Reading> readings_;
  std::optional<UtcTime> origin_;
};

}  // namespace sarlut::network
