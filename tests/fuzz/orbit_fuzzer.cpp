// Seeds: data/demo-orbits.tle
#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "calibration/orbits/sgp4/sgp4_orbit.hpp"

// Text is refused as bad input, or gives sets whose numbers are all finite, as is any position that they
// give.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  namespace calibration = sarlut::calibration;
  try {
    for (const auto& set :
         calibration::parse_element_sets({reinterpret_cast<const char*>(data), size}).sets) {
      for (const double value : {set.mean_motion_rev_per_day, set.eccentricity, set.inclination_deg,
                                 set.node_deg, set.perigee_deg, set.mean_anomaly_deg, set.bstar}) {
        if (!std::isfinite(value)) {
          std::abort();
        }
      }
      const calibration::Sgp4Orbit orbit(set);
      for (const double seconds : {0.0, -3e4, 3e6}) {
        const sarlut::UtcTime time = sarlut::add_seconds(set.epoch, seconds);
        if (!orbit.position_m(time).allFinite() || std::isnan(orbit.uncertainty(time).along_track_m)) {
          std::abort();
        }
      }
    }
  } catch (const calibration::OrbitError&) {
    return 0;
  }
  return 0;
}
