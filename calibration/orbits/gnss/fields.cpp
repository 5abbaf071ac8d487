#include "calibration/orbits/gnss/fields.hpp"

#include <erfa.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "calibration/base/text.hpp"
#include "calibration/orbits/elements/element_set.hpp"

namespace sarlut::calibration::gnss {
namespace {

std::chrono::seconds tai_ahead_of_utc(UtcTime time) {
  const std::chrono::year_month_day date{std::chrono::floor<std::chrono::days>(time)};
  double seconds = 0.0;
  eraDat(int{date.year()}, static_cast<int>(unsigned{date.month()}), static_cast<int>(unsigned{date.day()}),
         0.0, &seconds);
  return std::chrono::seconds(static_cast<int>(seconds));
}

}  // namespace

std::string_view columns(std::string_view line, std::size_t first, std::size_t width) {
  return line.substr(std::min(first, line.size()), width);
}

std::string_view without_blank_start(std::string_view text) {
  const std::size_t line_end = text.rfind('\n', text.find_first_not_of(" \t\n"));
  return line_end == std::string_view::npos ? text : text.substr(line_end + 1);
}

std::optional<double> number_at(std::string_view line, std::size_t first, std::size_t width) {
  std::string text = to_upper(columns(line, first, width));
  std::ranges::replace(text, 'D', 'E');
  return text.size() == width ? parse_number(text) : std::nullopt;
}

std::optional<UtcTime> parse_epoch(std::string_view text) {
  std::vector<std::string_view> words = split(text, ' ');
  std::erase(words, "");
  constexpr std::array<double, 6> highest{2199, 12, 31, 23, 59, 61};
  std::array<double, 6> values{};
  for (std::size_t index = 0; index < values.size(); ++index) {
    values.at(index) = index < words.size() ? parse_number(words[index]).value_or(-1.0) : -1.0;
    if (values.at(index) < 0.0 || values.at(index) > highest.at(index)) {
      return std::nullopt;
    }
  }
  const auto written = static_cast<int>(values[0]);
  const int year = written < 100 ? 1980 + (written + 20) % 100 : written;
  const auto date = std::chrono::year(year) / static_cast<int>(values[1]) / static_cast<int>(values[2]);
  if (year < 1980 || !date.ok()) {
    return std::nullopt;
  }
  return add_seconds(std::chrono::sys_days(date), 3600.0 * values[3] + 60.0 * values[4] + values[5]);
}

UtcTime to_utc(UtcTime reading, std::string_view scale) {
  if (scale == "UTC" || scale == "GLO") {
    return reading;
  }
  UtcTime tai = reading;
  if (scale == "GPS" || scale == "GAL" || scale == "QZS") {
    tai += std::chrono::seconds(19);
  } else if (scale == "BDT") {
    tai += std::chrono::seconds(33);
  } else if (scale != "TAI") {
    throw OrbitError(fmt::format("its time scale '{}' is not one that sarlut knows", excerpt(scale)));
  }
  return tai - tai_ahead_of_utc(tai - tai_ahead_of_utc(tai));
}

std::string satellite_code(std::string_view text, char system) {
  std::string code = fmt::format("{:>3}", excerpt(text));
  code[0] = code[0] == ' ' ? system : code[0];
  std::ranges::replace(code, ' ', '0');
  return code;
}

}  // namespace sarlut::calibration::gnss
