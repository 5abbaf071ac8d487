#include "calibration/earth/frames.hpp"

#include <erfa.h>
#include <erfam.h>

#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>

namespace sarlut::calibration {

double sidereal_angle(UtcTime ut1) {
  constexpr double unix_epoch_julian_date = 2440587.5;
  const auto midnight = std::chrono::floor<std::chrono::days>(ut1);
  return eraGmst82(unix_epoch_julian_date + static_cast<double>(midnight.time_since_epoch().count()),
                   seconds_between(midnight, ut1) / ERFA_DAYSEC);
}

Vector3 teme_to_earth_fixed(const Vector3& teme, UtcTime time, const EarthOrientation& orientation) {
  const double angle = sidereal_angle(add_seconds(time, orientation.ut1_minus_utc_s));
  const double x = std::cos(angle) * teme.x() + std::sin(angle) * teme.y();
  const double y = std::cos(angle) * teme.y() - std::sin(angle) * teme.x();
  // The pole wanders by less than an arcsecond, so first order is good to 0.1 mm.
  const double pole_x = orientation.pole_x_arcsec * ERFA_DAS2R;
  const double pole_y = orientation.pole_y_arcsec * ERFA_DAS2R;
  return {x + pole_x * teme.z(), y - pole_y * teme.z(), teme.z() - pole_x * x + pole_y * y};
}

Vector3 to_earth_fixed(const Site& site) {
  Vector3 position;
  eraGd2gc(ERFA_WGS84, site.lon_deg * radians_per_degree, site.lat_deg * radians_per_degree, site.height_m,
           position.data());
  return position;
}

Site to_site(const Vector3& position_m) {
  Vector3 writable = position_m;
  double lon = 0.0;
  double lat = 0.0;
  double height_m = 0.0;
  eraGc2gd(ERFA_WGS84, writable.data(), &lon, &lat, &height_m);
  return {lat / radians_per_degree, lon / radians_per_degree, height_m};
}

double angle_between_deg(const Vector3& first, const Vector3& second) {
  return std::atan2(first.cross(second).norm(), first.dot(second)) / radians_per_degree;
}

LocalFrame::LocalFrame(const Site& site) : origin_m(to_earth_fixed(site)) {
  const double lat = site.lat_deg * radians_per_degree;
  const double lon = site.lon_deg * radians_per_degree;
  east = {-std::sin(lon), std::cos(lon), 0.0};
  up = {std::cos(lat) * std::cos(lon), std::cos(lat) * std::sin(lon), std::sin(lat)};
  north = up.cross(east);
}

double LocalFrame::elevation_deg(const Vector3& target_m) const {
  return std::asin(std::clamp(up.dot((target_m - origin_m).normalized()), -1.0, 1.0)) / radians_per_degree;
}

double LocalFrame::azimuth_deg(const Vector3& target_m) const {
  const Vector3 sight = target_m - origin_m;
  return std::fmod(std::atan2(east.dot(sight), north.dot(sight)) / radians_per_degree + 360.0, 360.0);
}

}  // namespace sarlut::calibration
