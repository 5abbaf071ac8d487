#pragma once

#include <map>
#include <optional>
#include <string_view>

#include "calibration/base/utc.hpp"

namespace sarlut::calibration {

struct EarthOrientation;

/// Daily values of the Earth's orientation.
class EarthOrientationTable {
 public:
  /// Reads the IERS's `finals` files, its C04 series, or CelesTrak's `EOP` files as text or CSV. Later
  /// values replace earlier ones. Returns whether there was any sound line.
  [[nodiscard]] bool add_text(std::string_view bytes);

  /// Interpolated. Empty more than a day from the table.
  [[nodiscard]] std::optional<EarthOrientation> at(UtcTime time) const;

 private:
  struct Day {
    double pole_x_arcsec;
    double pole_y_arcsec;
    double ut1_minus_utc_s;
  };
  std::map<double, Day> days_;  // By modified Julian date.
};

}  // namespace sarlut::calibration
