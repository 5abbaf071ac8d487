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

/// The system clock's error, from the kernel's estimate. systemd-timesyncd makes none and writes 0; it asks
/// one server and filters no delays, so it is allowed 50 ms.
[[nodiscard]] inline double kept_clock_error_s(const timex& state) {
  return state.esterror > 0 ? 1e-6 * static_cast<double>(state.esterror) : 0.05;
}

/// Empty unless something, such as NTP, keeps the system clock.
[[nodiscard]] inline std::optional<double> system_clock_error_s() {
  timex state{};
  const int result = ::adjtimex(&state);
  return result < 0 || result == TIME_ERROR ? std::nullopt : std::optional(kept_clock_error_s(state));
}

}  // namespace sarlut::drivers
