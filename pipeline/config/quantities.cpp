#include "pipeline/config/quantities.hpp"

#include <fmt/core.h>

#include <cmath>
#include <stdexcept>
#include <string>

#include "calibration/base/text.hpp"
#include "drivers/recording/open_recording.hpp"

namespace sarlut::config {
namespace {

[[noreturn]] void refuse_value(std::string_view text, const std::string& cause) {
  throw std::invalid_argument(fmt::format("'{}' {}", excerpt(text), cause));
}

/// In upper case, and without the odd spaces and minus signs that come with pasted text.
std::string as_typed(std::string_view text) { return to_upper(trim(clean_text(text))); }

bool drop_suffix(std::string& text, std::string_view suffix) {
  const bool found = text.ends_with(suffix);
  text.resize(text.size() - (found ? suffix.size() : 0));
  text = std::string(trim(text));
  return found;
}

/// Degrees with a sign, or with one of the two letters of `hemispheres`, the positive one first.
std::optional<double> parse_degrees(std::string text, std::string_view hemispheres) {
  const bool negative = drop_suffix(text, hemispheres.substr(1));
  const bool lettered = negative || drop_suffix(text, hemispheres.substr(0, 1));
  drop_suffix(text, "°");
  const auto degrees = parse_number(text);
  if (!degrees || (lettered && *degrees < 0)) {
    return std::nullopt;
  }
  return negative ? -*degrees : *degrees;
}

}  // namespace

double parse_frequency(std::string_view text) {
  std::string number = as_typed(text);
  static_cast<void>(drop_suffix(number, "HZ") || drop_suffix(number, "SPS") || drop_suffix(number, "S/S"));
  const double scale = drop_suffix(number, "K")   ? 1e3
                       : drop_suffix(number, "M") ? 1e6
                       : drop_suffix(number, "G") ? 1e9
                                                  : 1.0;
  const auto value = parse_number(number);
  if (!value || !std::isfinite(*value * scale * 1e6)) {
    refuse_value(text, "is not a frequency; write it like 406050000, 406.05e6, 406.05MHz or 250k");
  }
  // Rounding to a microhertz makes 406.05MHz and 406050000 the same number.
  return scale == 1.0 ? *value : std::round(*value * scale * 1e6) / 1e6;
}

double parse_center_frequency(std::string_view text) {
  const double frequency_hz = parse_frequency(text);
  if (frequency_hz < 1e6 || frequency_hz > drivers::highest_center_frequency_hz) {
    const bool high = frequency_hz >= 1e9;
    refuse_value(text,
                 fmt::format("is {:.9g} {}, outside 1 MHz to 100 GHz; write it like 406.05MHz or 1544.5e6",
                             high ? frequency_hz / 1e9 : frequency_hz, high ? "GHz" : "Hz"));
  }
  return frequency_hz;
}

double parse_sample_rate(std::string_view text) {
  const double rate_hz = parse_frequency(text);
  if (rate_hz < drivers::lowest_sample_rate_hz || rate_hz > drivers::highest_sample_rate_hz) {
    refuse_value(text, "is outside 8 kS/s to 100 MS/s; write it like 2400000, 2.4M or 250k");
  }
  return rate_hz;
}

Site parse_site(std::string_view text) {
  const std::string typed = as_typed(text);
  const std::vector<std::string_view> parts = split(typed, ',');
  const std::string form =
      "is not LAT,LON,HEIGHT_M; write it like 43.56,1.48,210, with south and west negative";
  if (parts.size() < 2 || parts.size() > 3) {
    refuse_value(text, form);
  }
  std::string height(parts.size() == 3 ? parts[2] : "0");
  drop_suffix(height, "M");
  const auto lat_deg = parse_degrees(std::string(parts[0]), "NS");
  const auto lon_deg = parse_degrees(std::string(parts[1]), "EW");
  const auto height_m = parse_number(height);
  if (!lat_deg || !lon_deg || !height_m) {
    refuse_value(text, form);
  }
  if (std::abs(*lat_deg) > 90) {
    refuse_value(text, "has a latitude beyond 90 degrees; the latitude comes first");
  }
  if (*lon_deg < -180 || *lon_deg > 360) {
    refuse_value(text, "has a longitude outside -180 to 360 degrees");
  }
  if (*height_m < -1000 || *height_m > 20000) {
    refuse_value(text, "has a height outside -1000 to 20000 m");
  }
  return {*lat_deg, *lon_deg > 180 ? *lon_deg - 360 : *lon_deg, *height_m};
}

UtcTime parse_time(std::string_view text) {
  std::string typed = as_typed(text);
  drop_suffix(typed, "UTC");
  const auto time = parse_utc(typed);
  if (!time || *time < UtcTime{}) {
    refuse_value(
        text,
        "is not a time from 1970 to 2200; write it like 2025-03-14T10:15:00Z or 2025-03-14T11:15:00.5+01:00");
  }
  return *time;
}

int parse_integer_within(std::string_view text, int lowest, int highest) {
  const auto value = parse_integer(as_typed(text));
  if (!value || *value < lowest || *value > highest) {
    refuse_value(text, fmt::format("is not a whole number from {} to {}", lowest, highest));
  }
  return static_cast<int>(*value);
}

}  // namespace sarlut::config
