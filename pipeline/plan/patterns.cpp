#include "pipeline/plan/patterns.hpp"

#include <GeographicLib/Geodesic.hpp>
#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace sarlut::plan {
namespace {

using GeographicLib::Geodesic;
using GeographicLib::Math;

/// How many parallel tracks cover the width. A remainder under a hundredth of the spacing gets no track.
int tracks_across(double width_nm, double spacing_nm) {
  const double tracks = std::ceil(width_nm / spacing_nm - 0.01);
  if (tracks > most_legs / 2.0) {
    throw std::invalid_argument(
        "the pattern would have over 1000 legs: the effort is far more than the area needs");
  }
  return std::max(1, static_cast<int>(tracks));
}

}  // namespace

Site Plane::place(Offset offset) const {
  Site point;
  Geodesic::WGS84().Direct(
      centre.lat_deg, centre.lon_deg, ahead_deg + Math::atan2d(offset.right_nm, offset.ahead_nm),
      std::hypot(offset.ahead_nm, offset.right_nm) * metres_per_nm, point.lat_deg, point.lon_deg);
  return point;
}

std::vector<Site> Plane::place_all(const Path& path) const {
  std::vector<Site> points(path.size());
  std::ranges::transform(path, points.begin(), [this](Offset offset) { return place(offset); });
  return points;
}

Leg leg_between(Site from, Site to) {
  double metres = 0.0;
  double start_deg = 0.0;
  double end_deg = 0.0;
  Geodesic::WGS84().Inverse(from.lat_deg, from.lon_deg, to.lat_deg, to.lon_deg, metres, start_deg, end_deg);
  return {metres / metres_per_nm, std::fmod(start_deg + 360.0, 360.0)};
}

Plane plane_between(Site from, Site to) {
  const Leg leg = leg_between(from, to);
  Plane plane;
  Geodesic::WGS84().Direct(from.lat_deg, from.lon_deg, leg.course_deg, leg.distance_nm * metres_per_nm / 2.0,
                           plane.centre.lat_deg, plane.centre.lon_deg, plane.ahead_deg);
  return plane;
}

Path sweep(double length_nm, double left_nm, double width_nm, double spacing_nm) {
  Path path;
  // Legs stop half a spacing short of each end, but are never less than half as long as the area.
  double end_nm = std::max(length_nm - spacing_nm, length_nm / 2.0) / 2.0;
  const int tracks = tracks_across(width_nm, spacing_nm);
  for (int track = 0; track < tracks; ++track, end_nm = -end_nm) {
    const double right_nm = left_nm + std::min(spacing_nm, width_nm) / 2.0 + track * spacing_nm;
    path.insert(path.end(), {{-end_nm, right_nm}, {end_nm, right_nm}});
  }
  return path;
}

Path expanding_square(double radius_nm, double spacing_nm) {
  const int most_spacings = tracks_across(2.0 * radius_nm, spacing_nm) + 1;
  double remaining_nm = 4.0 * radius_nm * radius_nm / spacing_nm;
  Path path{Offset{}};
  for (int leg = 0; leg < 2 * most_spacings && remaining_nm > 1e-6; ++leg) {
    const int spacings = leg / 2 + 1;
    const double length_nm = std::min(spacings * spacing_nm, remaining_nm);
    remaining_nm -= length_nm;
    path.push_back({path.back().ahead_nm + length_nm * Math::cosd(90.0 * leg),
                    path.back().right_nm + length_nm * Math::sind(90.0 * leg)});
  }
  return path;
}

Path sector(double radius_nm) {
  Path path;
  for (const double bearing_deg : {180.0, 0.0, 60.0, 240.0, 300.0, 120.0, 180.0}) {
    path.push_back({radius_nm * Math::cosd(bearing_deg), radius_nm * Math::sind(bearing_deg)});
  }
  return path;
}

Path track_line(double length_nm, double spacing_nm, bool one_way) {
  const double end_nm = length_nm / 2.0;
  if (one_way) {
    return {{-end_nm, 0.0},        {end_nm, 0.0},          {end_nm, spacing_nm},
            {-end_nm, spacing_nm}, {-end_nm, -spacing_nm}, {end_nm, -spacing_nm}};
  }
  const double side_nm = spacing_nm / 2.0;
  return {{-end_nm, side_nm}, {end_nm, side_nm}, {end_nm, -side_nm}, {-end_nm, -side_nm}};
}

}  // namespace sarlut::plan
