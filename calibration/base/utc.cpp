#include "calibration/base/utc.hpp"

#include <fmt/compile.h>
#include <fmt/core.h>

#include <algorithm>

namespace sarlut {
namespace {

/// Consumes a time stamp from the left. A part that is missing or out of range sets `failed`.
struct StampReader {
  std::string_view rest;
  bool failed = false;

  bool skip(std::string_view any_of) {
    const bool found = !rest.empty() && any_of.find(rest.front()) != std::string_view::npos;
    rest.remove_prefix(found ? 1 : 0);
    return found;
  }

  void expect(std::string_view any_of) { failed |= !skip(any_of); }

  [[nodiscard]] bool at_digit() const { return !rest.empty() && rest.front() >= '0' && rest.front() <= '9'; }

  int number(int digits, int lowest, int highest) {
    int value = 0;
    for (; digits > 0 && at_digit(); --digits, rest.remove_prefix(1)) {
      value = 10 * value + (rest.front() - '0');
    }
    failed |= digits > 0 || value < lowest || value > highest;
    return std::clamp(value, lowest, highest);
  }

  std::chrono::nanoseconds decimals() {
    failed |= !at_digit();
    std::chrono::nanoseconds sum{};
    for (int weight = 100'000'000; at_digit(); weight /= 10) {
      sum += std::chrono::nanoseconds(weight * number(1, 0, 9));
    }
    return sum;
  }

  std::chrono::minutes zone() {
    const bool west = rest.starts_with('-');
    if (!skip("+-")) {
      skip("Zz");
      return {};
    }
    int minutes = 60 * number(2, 0, 23);
    if (skip(":") || at_digit()) {
      minutes += number(2, 0, 59);
    }
    return std::chrono::minutes(west ? -minutes : minutes);
  }
};

}  // namespace

std::string format_utc(UtcTime time) {
  const auto midnight = std::chrono::floor<std::chrono::days>(time);
  const std::chrono::year_month_day date{midnight};
  const std::chrono::hh_mm_ss clock{time - midnight};
  return fmt::format(FMT_COMPILE("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}.{:09}Z"), int{date.year()},
                     unsigned{date.month()}, unsigned{date.day()}, clock.hours().count(),
                     clock.minutes().count(), clock.seconds().count(), clock.subseconds().count());
}

std::optional<UtcTime> parse_utc(std::string_view text) {
  StampReader reader{text};
  const std::chrono::year year{reader.number(4, 1900, 2200)};
  reader.expect("-");
  const int month = reader.number(2, 1, 12);
  reader.expect("-");
  const std::chrono::year_month_day date = year / month / reader.number(2, 1, 31);
  reader.expect("Tt ");
  UtcTime time = std::chrono::sys_days{date} + std::chrono::hours(reader.number(2, 0, 23));
  reader.expect(":");
  time += std::chrono::minutes(reader.number(2, 0, 59));
  if (reader.skip(":")) {
    time += std::chrono::seconds(reader.number(2, 0, 60));
    if (reader.skip(".,")) {
      time += reader.decimals();
    }
  }
  time -= reader.zone();
  if (reader.failed || !reader.rest.empty() || !date.ok()) {
    return std::nullopt;
  }
  return time;
}

}  // namespace sarlut
