#include "calibration/earth/ionosphere.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace sarlut::calibration {

double Ionosphere::vertical_tecu(const Site& site, UtcTime time) const {
  constexpr double day_s = 86'400.0;
  constexpr double peak_s = 50'400.0;
  constexpr double night_delay_s = 5e-9;
  constexpr double tecu_per_s = 299'792'458.0 / ionosphere_m_per_tecu(1575.42e6);

  const double lon = site.lon_deg / 180.0;
  const double magnetic_lat =
      std::clamp(site.lat_deg / 180.0, -0.416, 0.416) + 0.064 * std::cos((lon - 1.617) * std::numbers::pi);
  const auto at_latitude = [magnetic_lat](const std::array<double, 4>& terms) {
    return terms[0] + magnetic_lat * (terms[1] + magnetic_lat * (terms[2] + magnetic_lat * terms[3]));
  };
  const double local_s = seconds_between(std::chrono::floor<std::chrono::days>(time), time) + lon * day_s / 2;
  const double phase = 2.0 * std::numbers::pi * std::remainder(local_s - peak_s, day_s) /
                       std::max(at_latitude(period_s), 72e3);
  const double swing = std::abs(phase) < std::numbers::pi / 2.0 ? std::cos(phase) : 0.0;
  return tecu_per_s * (night_delay_s + std::max(at_latitude(amplitude_s), 0.0) * swing);
}

Obliquity::Obliquity(double sin_elevation) {
  constexpr double shell = 6371.0 * 6371.0 / (6721.0 * 6721.0);
  factor = 1.0 / std::sqrt(1.0 - shell * (1.0 - sin_elevation * sin_elevation));
  slope = -shell * sin_elevation * factor * factor * factor;
}

}  // namespace sarlut::calibration
