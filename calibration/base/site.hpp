#pragma once

#include <compare>
#include <string>

namespace sarlut::calibration {

/// A place on WGS 84.
struct Site {
  double lat_deg = 0.0;
  double lon_deg = 0.0;
  double height_m = 0.0;

  bool operator==(const Site&) const = default;
  auto operator<=>(const Site&) const = default;
};

/// A beacon of known place and frequency.
struct ReferenceBeacon {
  std::string hex_id;
  Site site;
  double frequency_hz = 0.0;
};

}  // namespace sarlut::calibration
