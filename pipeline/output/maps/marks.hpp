#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pipeline/output/beacons/tally.hpp"

namespace sarlut::output {

struct MapPoint {
  double lat_deg = 0.0;
  double lon_deg = 0.0;

  bool operator==(const MapPoint&) const = default;
};

/// A closed outline. Its last point is not its first again.
using Ring = std::vector<MapPoint>;

/// One position of a beacon, as maps show it. It points into the tally.
struct Mark {
  const BeaconEntry* beacon = nullptr;
  std::string kind;  ///< `A`, `B` or `encoded`.
  MapPoint point;
  UtcTime time;
  bool self_test = false;
  const locate::Position* solved = nullptr;  ///< Null for an encoded position.

  /// Such as `C00F429578002C1 A`.
  [[nodiscard]] std::string name() const;
  /// A line that says how far to trust it.
  [[nodiscard]] std::string description() const;
};

[[nodiscard]] std::vector<Mark> marks_of(const BeaconEntry& beacon);

/// The error ellipse on WGS 84, anticlockwise. Half-axes are cut to 5,000 km, since much larger ones have no
/// simple outline. Empty where the ellipse has no size.
[[nodiscard]] Ring ellipse_outline(const locate::Position& position);

/// Polygons in the plane of longitude and latitude that cover an anticlockwise outline's inside: cut at the
/// 180th meridian (RFC 7946, 3.1.9), and closed over a pole that lies within.
[[nodiscard]] std::vector<Ring> planar_polygons(Ring outline);

}  // namespace sarlut::output
