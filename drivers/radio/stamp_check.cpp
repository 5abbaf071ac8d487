#include "drivers/radio/stamp_check.hpp"

#include <algorithm>

#include "drivers/radio/sample_clock.hpp"

namespace sarlut::drivers::radio {
namespace {

constexpr std::int64_t stamp_rounding_rows = 2;
/// The least lag is taken anew so often, because the radio's clock and the host's drift apart.
constexpr double stamp_lag_span_s = 10.0;

}  // namespace

std::int64_t rows_missing(const Stamp& earlier, const Stamp& later, double sample_rate_hz) {
  // A wild stamp must not overflow the count.
  const long double elapsed_ns = static_cast<long double>(later.time_ns) - earlier.time_ns;
  const std::int64_t elapsed_rows =
      std::llround(std::clamp(1e-9L * elapsed_ns * sample_rate_hz, -1e18L, 1e18L));
  const std::int64_t missing = earlier.row + elapsed_rows - later.row;
  return std::abs(missing) > stamp_rounding_rows ? missing : 0;
}

std::optional<std::int64_t> StampCheck::rows_lost_before(const Stamp& stamp, std::int64_t rows,
                                                         double host_s) {
  const double lag_s = host_s - static_cast<double>(stamp.row + rows) / rate_hz_;
  if (!last_) {
    begin_trial(stamp, lag_s, host_s);
    return 0;
  }
  const std::int64_t missing = rows_missing(*last_, stamp, rate_hz_);
  const double stamped_lag_s = lag_s - static_cast<double>(missing) / rate_hz_;
  const bool on_trial = static_cast<double>(stamp.row - trial_row_) < trial_s_ * rate_hz_;
  const bool ahead_of_host = stamped_lag_s < usual_least_lag_s_ - SampleClock::least_silent_loss_s;
  if (missing < 0 || (missing > 0 && (on_trial || ahead_of_host))) {
    begin_trial(stamp, lag_s, host_s);
    return std::nullopt;
  }
  last_ = {stamp.row + missing, stamp.time_ns};
  jumped_in_span_ = jumped_in_span_ || missing > 0;
  follow_lag(stamped_lag_s, host_s);
  return missing;
}

void StampCheck::begin_trial(const Stamp& stamp, double lag_s, double host_s) {
  last_ = stamp;
  trial_row_ = stamp.row;
  usual_least_lag_s_ = span_least_lag_s_ = lag_s;
  span_start_s_ = host_s;
  jumped_in_span_ = false;
}

void StampCheck::follow_lag(double lag_s, double host_s) {
  span_least_lag_s_ = std::min(span_least_lag_s_, lag_s);
  // Otherwise many small jumps, each within the tolerance, could carry the usual lag along with them.
  if (!jumped_in_span_) {
    usual_least_lag_s_ = std::min(usual_least_lag_s_, lag_s);
  }
  if (host_s - span_start_s_ >= stamp_lag_span_s) {
    usual_least_lag_s_ = span_least_lag_s_;
    span_least_lag_s_ = lag_s;
    span_start_s_ = host_s;
    jumped_in_span_ = false;
  }
}

}  // namespace sarlut::drivers::radio
