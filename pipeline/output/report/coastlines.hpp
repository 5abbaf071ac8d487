#pragma once

#include <vector>

#include "pipeline/output/maps/marks.hpp"

namespace sarlut::output {

/// The rings of data/coastlines.txt. A place is on land where an odd number of them surround it.
[[nodiscard]] const std::vector<Ring>& coastlines();

/// By those rings, which are right to about 3 km and leave out small islands.
[[nodiscard]] bool is_on_land(double lat_deg, double lon_deg);

/// In the plane of longitude and latitude.
[[nodiscard]] bool surrounds(const Ring& ring, MapPoint point);

}  // namespace sarlut::output
