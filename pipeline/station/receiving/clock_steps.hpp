#pragma once

#include <optional>

#include "drivers/radio/radio.hpp"

namespace sarlut::station {

/// Finds the steps of the system clock in the times of a radio's blocks. Nobody can tell on which side of a
/// step the clock was right, so the step counts as an error for as long as a pass may have bursts on both.
class ClockSteps {
 public:
  /// Takes each block once. Returns the step just before it, if there was one.
  std::optional<double> add(const drivers::radio::Block& block);

  /// Of the last 20 minutes, in all. Zero if there was none.
  [[nodiscard]] double recent_steps_s() const { return recent_steps_s_; }
  /// The error of the block's time, with the recent steps.
  [[nodiscard]] double sigma_s(const drivers::radio::Block& block) const;

 private:
  std::shared_ptr<const drivers::radio::StreamInfo> stream_;
  UtcTime expected_;  ///< The time of the sample `expected_index_`.
  std::int64_t expected_index_ = 0;
  UtcTime stepped_at_;
  double recent_steps_s_ = 0.0;
};

}  // namespace sarlut::station
