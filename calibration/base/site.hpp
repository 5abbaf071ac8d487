#pragma once

#include <compare>

namespace sarlut {

/// A place on WGS 84.
struct Site {
  double lat_deg = 0.0;
  double lon_deg = 0.0;
  double height_m = 0.0;

  bool operator==(const Site&) const = default;
  auto operator<=>(const Site&) const = default;
};

}  // namespace sarlut
