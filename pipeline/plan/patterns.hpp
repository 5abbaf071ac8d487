#pragma once

#include <vector>

#include "calibration/base/site.hpp"

/// The search patterns of MCA 64-3, 4.5.1, in a plane around the datum.
namespace sarlut::plan {

inline constexpr double metres_per_nm = 1852.0;

struct Offset {
  double ahead_nm = 0.0;
  double right_nm = 0.0;
};
using Path = std::vector<Offset>;

/// Ties the plane to the Earth: distances and bearings from `centre` are true.
struct Plane {
  Site centre;
  double ahead_deg = 0.0;

  [[nodiscard]] Site place(Offset offset) const;
  /// The inverse of `place`.
  [[nodiscard]] Offset offset_of(Site point) const;
  [[nodiscard]] std::vector<Site> place_all(const Path& path) const;
};

struct Leg {
  double distance_nm = 0.0;
  double course_deg = 0.0;  ///< True, at the start, from 0 to 360.
};
[[nodiscard]] Leg leg_between(Site from, Site to);
/// Centred halfway between the two, and facing from the first to the second.
[[nodiscard]] Plane plane_between(Site from, Site to);

/// Throws std::invalid_argument for a pattern of over 1000 legs, counting those between the parallel tracks.
void refuse_too_many_tracks(double tracks);

/// Legs that run ahead and back, from `spacing_nm / 2` inside a corner of the rectangle whose left side lies
/// at `left_nm`.
[[nodiscard]] Path sweep(double length_nm, double left_nm, int legs, double spacing_nm);
/// Legs of S, S, 2S, 2S, ..., the first one ahead, turning right. It is the largest that sweeps a whole
/// rectangle within `track_nm`, so its last leg is one spacing short.
[[nodiscard]] Path expanding_square(double track_nm, double spacing_nm);
/// Three legs of twice the radius through the centre, the first one ahead, turning right by 120 degrees.
[[nodiscard]] Path sector(double radius_nm);
/// Out and back, half a spacing to each side; or, one way, along the line and then a spacing to each side.
[[nodiscard]] Path track_line(double length_nm, double spacing_nm, bool one_way);

}  // namespace sarlut::plan
