#pragma once

namespace sarlut::sit {

/// The country code of the MCC whose service area holds a place, by the rough map in data/service_areas.txt.
[[nodiscard]] int service_area(double lat_deg, double lon_deg);

}  // namespace sarlut::sit
