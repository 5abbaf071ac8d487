#include "pipeline/sit/service_areas.hpp"

#include <algorithm>

#include "calibration/base/text.hpp"
#include "embedded/service_areas.hpp"

namespace sarlut::sit {

int service_area(double lat_deg, double lon_deg) {
  static const std::vector<std::string_view> rows = data_lines(embedded::service_areas());
  const auto row = static_cast<std::size_t>(std::clamp(90.0 - lat_deg, 0.0, 179.0));
  int code = 0;
  for (const std::string_view stretch : split(rows.at(row), ' ')) {
    const auto end_and_code = split(stretch, ':');
    code = static_cast<int>(parse_integer(end_and_code.at(1)).value());
    if (lon_deg < parse_number(end_and_code.at(0)).value()) {
      break;
    }
  }
  return code;
}

}  // namespace sarlut::sit
