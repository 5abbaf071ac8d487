#include "pipeline/station/receiving/clock_steps.hpp"

#include <cmath>

#include "calibration/base/low_orbit.hpp"

namespace sarlut::station {

std::optional<double> ClockSteps::add(const drivers::radio::Block& block) {
  // The tie between samples and clock is itself put right now and then, by less than this.
  constexpr double least_step_s = 0.1;
  const bool follows = block.stream == stream_ && block.time_source == drivers::radio::TimeSource::system;
  const double step_s =
      seconds_between(expected_, block.time) -
      static_cast<double>(block.first_index - expected_index_) / block.stream->sample_rate_hz;
  stream_ = block.stream;
  expected_ = block.time;
  expected_index_ = block.first_index;
  if (std::chrono::abs(block.time - stepped_at_) > longest_pass) {
    recent_steps_s_ = 0.0;
  }
  if (!follows || std::abs(step_s) < least_step_s) {
    return std::nullopt;
  }
  stepped_at_ = block.time;
  // No pass has bursts on both sides of a longer step.
  recent_steps_s_ += std::chrono::duration<double>(std::abs(step_s)) < longest_pass ? std::abs(step_s) : 0.0;
  return step_s;
}

double ClockSteps::sigma_s(const drivers::radio::Block& block) const {
  return std::hypot(block.time_sigma_s, recent_steps_s_);
}

}  // namespace sarlut::station
