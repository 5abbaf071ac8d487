#include "pipeline/config/quantities.hpp"

#include <fmt/core.h>

#include <cmath>
#include <string>

#include "calibration/base/text.hpp"
#include "calibration/base/typed_text.hpp"
#include "drivers/recording/open_recording.hpp"

namespace sarlut::config {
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
