#include "pipeline/sit/service_areas.hpp"

#include <algorithm>

#include "calibration/base/text.hpp"
#include "embedded/service_areas.hpp"

namespace sarlut::alerts {

int service_area(double lat_deg, double lon_deg) {
  static const std::vector<std::string_view> rows = calibration::data_lines(embedded::service_areas());
  const auto row = static_cast<std::size_t>(std::clamp(90.0 - lat_deg, 0.0, 179.0));
  int code = 0;
  for (const std::string_view stretch : calibration::split(rows.at(row), ' ')) {
    const auto end_and_code = calibration::split(stretch, ':');
    code = static_cast<int>(calibration::parse_integer(end_and_code.at(1)).value());
    if (lon_deg < calibration::parse_number(end_and_code.at(0)).value()) {
      break;
    }
  }
  return code;
}

}  // namespace sarlut::alerts
