#pragma once

#include <cmath>

#include "calibration/base/json.hpp"
#include "pipeline/locate/results/solution.hpp"

namespace sarlut::output {

[[nodiscard]] inline double rounded(double value, int decimals) {
  const double scale = std::pow(10.0, decimals);
  return std::round(value * scale) / scale + 0.0;  // Adding zero turns -0 into 0.
}

[[nodiscard]] inline Json rounded(const std::optional<double>& value, int decimals) {
  return value ? Json(rounded(*value, decimals)) : Json();
}

[[nodiscard]] inline Json ellipse_json(const locate::Ellipse& ellipse) {
  return {{"major_km", rounded(ellipse.major_km, 4)},
          {"minor_km", rounded(ellipse.minor_km, 4)},
          {"azimuth_deg", rounded(ellipse.azimuth_deg, 2)}};
}

[[nodiscard]] inline Json positions_json(const std::vector<locate::Position>& positions) {
  Json list = Json::array();
  for (const locate::Position& position : positions) {
    list.push_back({{"lat", rounded(position.lat_deg, 6)},
                    {"lon", rounded(position.lon_deg, 6)},
                    {"probability", rounded(position.probability, 6)},
                    {"confidence", position.confidence},
                    {"ellipse", ellipse_json(position.ellipse)},
                    {"expected_error_km", rounded(position.expected_error_km, 4)}});
  }
  return list;
}

/// Bytes that are not UTF-8, as a file name may have, become U+FFFD.
[[nodiscard]] inline std::string json_text(const Json& value, int indent = -1) {
  return value.dump(indent, ' ', false, Json::error_handler_t::replace);
}

}  // namespace sarlut::output
