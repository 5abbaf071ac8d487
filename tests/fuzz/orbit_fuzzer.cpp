// Seeds: data/demo-orbits.tle
#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "calibration/element_set.hpp"

// Text is refused as bad input, or gives sets whose numbers are all finite.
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
    }
  } catch (const calibration::OrbitError&) {
    return 0;
  }
  return 0;
}
