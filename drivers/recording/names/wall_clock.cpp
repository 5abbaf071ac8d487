#include "drivers/recording/names/wall_clock.hpp"

#include <fmt/core.h>

#include <ctime>

namespace sarlut::drivers {

std::optional<WallClock> make_wall_clock(const ClockFields& fields) {
  if (fields.year < 1970 || fields.year > 2200 || fields.month > 12 || fields.day > 31 || fields.hour > 23 ||
      fields.minute > 59 || fields.second > 60 || fields.millisecond > 999) {
    return std::nullopt;
  }
  const std::chrono::year_month_day date = std::chrono::year(fields.year) / fields.month / fields.day;
  if (!date.ok()) {
    return std::nullopt;
  }
  return std::chrono::local_days(date) + std::chrono::hours(fields.hour) +
         std::chrono::minutes(fields.minute) + std::chrono::seconds(fields.second) +
         std::chrono::milliseconds(fields.millisecond);
}

std::optional<UtcTime> unix_time(std::int64_t seconds, std::int64_t nanoseconds) {
  constexpr std::chrono::sys_seconds end = std::chrono::sys_days(std::chrono::year(2201) / 1 / 1);
  if (seconds < 0 || seconds >= end.time_since_epoch().count() || nanoseconds < 0 ||
      nanoseconds > 999'999'999) {
    return std::nullopt;
  }
  return UtcTime(std::chrono::seconds(seconds) + std::chrono::nanoseconds(nanoseconds));
}

ZonedTime in_local_zone(WallClock clock) {
  const std::time_t shown = std::chrono::floor<std::chrono::seconds>(clock).time_since_epoch().count();
  std::tm fields{};
  gmtime_r(&shown, &fields);
  fields.tm_isdst = -1;
  const std::time_t ahead_s = shown - std::mktime(&fields);
  return {as_utc(clock) - std::chrono::seconds(ahead_s),
          fmt::format("{}, UTC{}{:02}:{:02}", fields.tm_zone, ahead_s < 0 ? '-' : '+',
                      std::abs(ahead_s) / 3600, std::abs(ahead_s) / 60 % 60)};
}

std::string assumed_zone_warning(const ZonedTime& start) {
  return fmt::format(
      "the time in its name is local, and this computer's time zone ({}) is assumed; set TZ or give --start "
      "if that is wrong",
      start.zone);
}

std::optional<std::chrono::minutes> zone_difference(UtcTime first, UtcTime second) {
  using QuarterHours = std::chrono::duration<std::int64_t, std::ratio<900>>;
  const std::chrono::minutes difference = std::chrono::round<QuarterHours>(first - second);
  if (std::chrono::abs(difference) > std::chrono::hours(14) ||
      std::chrono::abs(first - second - difference) > std::chrono::seconds(2)) {
    return std::nullopt;
  }
  return difference;
}

}  // namespace sarlut::drivers
