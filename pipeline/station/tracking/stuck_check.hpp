#pragma once

#include <array>
#include <optional>
#include <string>

#include "drivers/radio/rotator.hpp"

namespace sarlut::station {

/// Finds a rotator that is far from where it should be, and stands still. Each axis is judged by itself.
class StuckCheck {
 public:
  /// Controllers wait some seconds for a brake, or before they reverse.
  static constexpr double usual_patience_s = 15.0;

  explicit StuckCheck(double patience_s = usual_patience_s) : patience_s_(patience_s) {}

  /// Says which axis is stuck, or nothing.
  [[nodiscard]] std::string judge(const drivers::Direction& reported, const drivers::Direction& wanted,
                                  double host_s);

 private:
  struct Rest {
    double angle_deg = 0.0;
    double since_s = 0.0;
  };

  double patience_s_;
  std::array<std::optional<Rest>, 2> rests_;  ///< Of azimuth and elevation, while they are off target.
};

}  // namespace sarlut::station
