#pragma once

#include <sys/timex.h>

#include <chrono>
#include <optional>

#include "calibration/base/utc.hpp"

namespace sarlut::drivers {

/// Never steps.
[[nodiscard]] inline double host_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

[[nodiscard]] inline UtcTime system_time() { return std::chrono::system_clock::now(); }

/// The kernel's estimate of the system clock's error. Empty unless something, such as NTP, keeps it.
[[nodiscard]] inline std::optional<double> system_clock_error_s() {
  timex state{};
  const int result = ::adjtimex(&state);
  return result < 0 || result == TIME_ERROR ? std::nullopt : std::optional(1e-6 * state.esterror);
}

}  // namespace sarlut::drivers
