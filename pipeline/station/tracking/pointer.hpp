#pragma once

#include <condition_variable>
#include <mutex>
#include <span>
#include <thread>

#include "drivers/radio/rotator.hpp"
#include "pipeline/station/tracking/sky.hpp"
#include "pipeline/station/tracking/stuck_check.hpp"

namespace sarlut::station {

/// A path across the sky in a rotator's own terms, so that it need not swing round halfway: it uses the
/// overlap of its azimuth range or, if it can tip over backwards, the far side.
[[nodiscard]] std::vector<drivers::Direction> fit_path(std::span<const drivers::Direction> path,
                                                       const drivers::RotatorLimits& limits);

/// Keeps one antenna on its satellite, and between passes on the place where the next will rise.
class Pointer {
 public:
  Pointer(Antenna antenna, const Site& site, Sky& sky, std::function<UtcTime()> clock,
          StuckCheck stuck_check = StuckCheck());

  [[nodiscard]] RotatorStatus status() const;

 private:
  void work(const std::stop_token& stop);
  void steer(const drivers::Rotator& rotator, RotatorStatus& status);
  [[nodiscard]] std::optional<drivers::Direction> target(const drivers::RotatorLimits& limits);

  Antenna antenna_;
  Site site_;
  Sky& sky_;
  std::function<UtcTime()> clock_;
  StuckCheck stuck_check_;
  std::optional<drivers::Direction> ordered_;  ///< The last order on this connection.
  double ordered_at_s_ = 0.0;
  mutable std::mutex mutex_;
  RotatorStatus status_;
  std::jthread thread_;
};

}  // namespace sarlut::station
