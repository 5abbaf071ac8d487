#pragma once

#include <optional>
#include <vector>

#include "calibration/base/site.hpp"
#include "calibration/orbits/orbit_catalogue.hpp"

namespace sarlut::station {

/// A satellite as a site sees it at one time.
struct Sighting {
  int norad_id = 0;
  UtcTime time;
  double azimuth_deg = 0.0;
  double elevation_deg = 0.0;
  double range_m = 0.0;
  std::optional<double> doppler_hz;  ///< Of its downlink, if the table of satellites has that.
  Site position;
};

/// Empty if no orbit reaches that time.
[[nodiscard]] std::optional<Sighting> sight_satellite(const calibration::OrbitCatalogue& orbits,
                                                      const Site& site, int norad_id, UtcTime time);

/// Those in service that stand above the horizon, highest first.
[[nodiscard]] std::vector<Sighting> sight_all(const calibration::OrbitCatalogue& orbits, const Site& site,
                                              UtcTime time);

/// Where to fix a dish for a geostationary satellite.
struct FixedBearing {
  double azimuth_deg = 0.0;
  double elevation_deg = 0.0;
  double strays_deg = 0.0;  ///< The furthest that it gets from there in a day, as an inclined one does.
};

[[nodiscard]] std::optional<FixedBearing> fixed_bearing(const calibration::OrbitCatalogue& orbits,
                                                        const Site& site, int norad_id, UtcTime from);

}  // namespace sarlut::station
