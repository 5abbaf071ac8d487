#include "pipeline/plan/patterns.hpp"

#include <GeographicLib/Geodesic.hpp>
#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace sarlut::plan {
namespace {

using GeographicLib::Geodesic;
using GeographicLib::Math;

}  // namespace

Site Plane::place(Offset offset) const {
  Site point;
  Geodesic::WGS84().Direct(
      centre.lat_deg, centre.lon_deg, ahead_deg + Math::atan2d(offset.right_nm, offset.ahead_nm),
      std::hypot(offset.ahead_nm, offset.right_nm) * metres_per_nm, point.lat_deg, point.lon_deg);
  return point;
}

Offset Plane::offset_of(Site point) const {
  const Leg leg = leg_between(centre, point);
  return {leg.distance_nm * Math::cosd(leg.course_deg - ahead_deg),
          leg.distance_nm * Math::sind(leg.course_deg - ahead_deg)};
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

void refuse_too_many_tracks(double tracks) {
  if (tracks > 500.0) {
    throw std::invalid_argument(
        "the pattern would have over 1000 legs: the effort is far more than the area needs");
  }
}

Path sweep(double length_nm, double left_nm, int legs, double spacing_nm) {
  refuse_too_many_tracks(legs);
  Path path;
  double end_nm = (length_nm - spacing_nm) / 2.0;
  for (int leg = 0; leg < legs; ++leg, end_nm = -end_nm) {
    const double right_nm = left_nm + (leg + 0.5) * spacing_nm;
    path.insert(path.end(), {{-end_nm, right_nm}, {end_nm, right_nm}});
  }
  return path;
}

Path expanding_square(double track_nm, double spacing_nm) {
  // Each spacing of track sweeps one more square of that side. The whole rectangles are n by n, and n by n
  // + 1.
  const double squares = track_nm / spacing_nm + 1e-9;
  refuse_too_many_tracks(std::sqrt(squares));
  const int side = static_cast<int>(std::sqrt(squares));
  int steps_left = side * (side * (side + 1) <= squares ? side + 1 : side) - 1;
  Path path{Offset{}};
  for (int leg = 0; steps_left > 0; ++leg) {
    const int steps = std::min(leg / 2 + 1, steps_left);
    steps_left -= steps;
    path.push_back({path.back().ahead_nm + steps * spacing_nm * Math::cosd(90.0 * leg),
                    path.back().right_nm + steps * spacing_nm * Math::sind(90.0 * leg)});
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
