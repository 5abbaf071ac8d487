#include "drivers/radio/sample_clock.hpp"

#include <algorithm>
#include <cmath>

namespace sarlut::drivers::radio {
namespace {

/// Longer than the largest buffer of a driver, so that each span holds a block that came on time.
constexpr double lag_span_s = 0.6;
constexpr double longest_hold_s = 4.0;
constexpr double drift_span_s = 10.0;

}  // namespace

double SampleClock::least_lag_s(double from_s, double until_s) const {
  double least_s = INFINITY;
  for (const BlockTiming& block : held_) {
    const std::int64_t end_row = block.first_row + block.rows;
    const double age_s = static_cast<double>(held_.back().first_row + held_.back().rows - end_row) / rate_hz_;
    if (age_s >= from_s && age_s < until_s) {
      least_s = std::min(least_s, block.host_s - static_cast<double>(end_row + lost_rows_) / rate_hz_);
    }
  }
  return least_s;
}

/// While a reader catches up on a backlog, each span has a smaller lag than the one before.
bool SampleClock::has_settled() const {
  const double held_s = static_cast<double>(held_.back().first_row - held_.front().first_row) / rate_hz_;
  const double change_s = least_lag_s(0.0, lag_span_s) - least_lag_s(lag_span_s, 2 * lag_span_s);
  return held_s >= longest_hold_s ||
         (held_s >= 2 * lag_span_s && std::abs(change_s) < least_silent_loss_s / 2);
}

void SampleClock::follow_drift(double lag_s, double host_s) {
  recent_least_s_ = std::min(recent_least_s_, lag_s);
  if (!offset_s_ || host_s - recent_since_s_ >= drift_span_s) {
    offset_s_ = offset_s_ ? recent_least_s_ : lag_s;
    recent_least_s_ = lag_s;
    recent_since_s_ = host_s;
  }
  offset_s_ = std::min(*offset_s_, lag_s);
}

std::optional<SampleClock::Place> SampleClock::next(bool no_more) {
  if (held_.empty()) {
    return std::nullopt;
  }
  const BlockTiming block = held_.front();
  const double lag_s = least_lag_s(0.0, INFINITY);
  const bool late = offset_s_ && lag_s > *offset_s_ + least_silent_loss_s;
  const bool explained =
      std::any_of(held_.begin() + 1, held_.end(), [](auto& one) { return one.after_loss; });
  const bool follows_loss = offset_s_ && (block.after_loss || (late && !explained));
  if ((!offset_s_ || follows_loss) && !no_more && !has_settled()) {
    return std::nullopt;
  }
  std::int64_t lost_rows = 0;
  if (follows_loss) {
    lost_rows = std::max<std::int64_t>(std::llround((lag_s - *offset_s_) * rate_hz_), 1);
    lost_rows_ += lost_rows;
  } else if (!late) {
    follow_drift(lag_s, block.host_s);
  }
  held_.pop_front();
  const std::int64_t first_index = block.first_row + lost_rows_;
  return Place{first_index, lost_rows, *offset_s_ + static_cast<double>(first_index) / rate_hz_};
}

}  // namespace sarlut::drivers::radio
