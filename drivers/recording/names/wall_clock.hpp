#pragma once

#include <chrono>
#include <optional>
#include <string>

#include "calibration/base/utc.hpp"

namespace sarlut::drivers {

/// What a clock showed, in a zone that is not part of the value.
using WallClock = std::chrono::local_time<std::chrono::milliseconds>;

struct ClockFields {
  int year = 0;
  int month = 0;
  int day = 0;
  int hour = 0;
  int minute = 0;
  int second = 0;
  int millisecond = 0;
};

/// Empty for a date or time that does not exist, and outside 1970 to 2200.
[[nodiscard]] std::optional<WallClock> make_wall_clock(const ClockFields& fields);

[[nodiscard]] inline UtcTime as_utc(WallClock clock) { return UtcTime(clock.time_since_epoch()); }

/// A time since 1970 as a file states it. Empty outside 1970 to 2200.
[[nodiscard]] std::optional<UtcTime> unix_time(std::int64_t seconds, std::int64_t nanoseconds = 0);

struct ZonedTime {
  UtcTime time;
  std::string zone;  ///< Such as "CEST, UTC+02:00".
};

/// Takes the clock to be in this computer's time zone, which `TZ` can change.
[[nodiscard]] ZonedTime in_local_zone(WallClock clock);
[[nodiscard]] std::string assumed_zone_warning(const ZonedTime& start);

/// If two clocks showed the same moment, give or take two seconds, by how much the first one's zone is ahead.
[[nodiscard]] std::optional<std::chrono::minutes> zone_difference(UtcTime first, UtcTime second);

}  // namespace sarlut::drivers
