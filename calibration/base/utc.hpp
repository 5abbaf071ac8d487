#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <string_view>

namespace sarlut {

/// Unix time in nanoseconds.
using UtcTime = std::chrono::sys_time<std::chrono::nanoseconds>;

[[nodiscard]] inline UtcTime add_seconds(UtcTime time, double seconds) {
  return time + std::chrono::round<std::chrono::nanoseconds>(std::chrono::duration<double>(seconds));
}

/// `later - earlier`.
[[nodiscard]] inline double seconds_between(UtcTime earlier, UtcTime later) {
  return std::chrono::duration<double>(later - earlier).count();
}

/// ISO 8601 with nine decimals and `Z`.
[[nodiscard]] std::string format_utc(UtcTime time);

/// Reads `2026-04-27T12:00:00.5Z`. A space may stand for the `T`; seconds and decimals are optional; the
/// zone is `Z`, an offset such as `-03:00`, or absent for UTC. Empty for anything else, and for years
/// outside 1900 to 2200.
[[nodiscard]] std::optional<UtcTime> parse_utc(std::string_view text);

}  // namespace sarlut
