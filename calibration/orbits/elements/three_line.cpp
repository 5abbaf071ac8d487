#include "calibration/orbits/elements/three_line.hpp"

#include <fmt/core.h>

#include <cmath>

namespace sarlut::calibration {
namespace {

std::string with_checksum(const std::string& line) {
  int sum = 0;
  for (const char letter : line) {
    sum += letter >= '0' && letter <= '9' ? letter - '0' : static_cast<int>(letter == '-');
  }
  return fmt::format("{}{}\n", line, sum % 10);
}

/// ` 12345-3` for 0.12345e-3.
std::string drag_field(double bstar) {
  if (std::abs(bstar) < 1e-10) {
    return " 00000+0";
  }
  const std::string text = fmt::format("{:.4e}", std::abs(bstar));
  return fmt::format("{}{}{}{:+}", bstar < 0 ? '-' : ' ', text[0], text.substr(2, 4),
                     std::stoi(text.substr(7)) + 1);
}

double within_turn(double degrees) { return degrees - 360 * std::floor(degrees / 360); }

}  // namespace

std::string three_line_text(const ElementSet& set) {
  constexpr std::string_view ten_thousands = "0123456789ABCDEFGHJKLMNPQRSTUVWXYZ";
  const std::chrono::year year =
      std::chrono::year_month_day(std::chrono::floor<std::chrono::days>(set.epoch)).year();
  if (set.norad_id / 10000 >= std::ssize(ten_thousands) || int{year} < 1957 || int{year} > 2056) {
    throw std::invalid_argument(
        fmt::format("the elements of satellite {} do not fit the three-line form", set.norad_id));
  }
  const std::string number =
      fmt::format("{}{:04}", ten_thousands.at(set.norad_id / 10000), set.norad_id % 10000);
  const double day = 1 + seconds_between(std::chrono::sys_days(year / 1 / 1), set.epoch) / 86400;
  return (set.name.empty() ? number : set.name) + "\n" +
         with_checksum(fmt::format("1 {}U          {:02}{:012.8f}  .00000000  00000+0 {} 0    0", number,
                                   int{year} % 100, day, drag_field(set.bstar))) +
         with_checksum(fmt::format("2 {} {:8.4f} {:8.4f} {:07} {:8.4f} {:8.4f} {:11.8f}    0", number,
                                   set.inclination_deg, within_turn(set.node_deg),
                                   std::llround(set.eccentricity * 1e7), within_turn(set.perigee_deg),
                                   within_turn(set.mean_anomaly_deg), set.mean_motion_rev_per_day));
}

}  // namespace sarlut::calibration
