#pragma once

namespace sarlut::alerts {

/// The country code of the MCC whose service area holds a place, by the rough map in data/service_areas.txt.
[[nodiscard]] int service_area(double lat_deg, double lon_deg);

}  // namespace sarlut::alerts
