#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "calibration/base/utc.hpp"

namespace sarlut::calibration {

/// Orbit data cannot be read, or gives no position at the time asked. `what()` is one line.
class OrbitError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Mean elements of the SGP4 theory.
struct ElementSet {
  std::string name;
  int norad_id = 0;
  UtcTime epoch;
  double mean_motion_rev_per_day = 0.0;
  double eccentricity = 0.0;
  double inclination_deg = 0.0;
  double node_deg = 0.0;
  double perigee_deg = 0.0;
  double mean_anomaly_deg = 0.0;
  double bstar = 0.0;  ///< The drag term, per Earth radius.

  bool operator==(const ElementSet&) const = default;
};

struct ElementSets {
  std::vector<ElementSet> sets;
  std::vector<std::string> warnings;  ///< One line if damaged sets were left out.
};

inline constexpr std::size_t max_orbit_text_bytes = std::size_t{64} << 20U;

/// Reads two- or three-line element sets, or OMM in JSON, CSV, XML or key-value form, in any encoding that
/// clean_text knows. Throws OrbitError if there is no sound set. The caller adds the file's name to messages.
[[nodiscard]] ElementSets parse_element_sets(std::string_view bytes);

}  // namespace sarlut::calibration
