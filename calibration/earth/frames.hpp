#pragma once

#include <Eigen/Core>
#include <numbers>

#include "calibration/base/site.hpp"
#include "calibration/base/utc.hpp"

namespace sarlut::calibration {

using Vector3 = Eigen::Vector3d;

inline constexpr double radians_per_degree = std::numbers::pi / 180.0;
inline constexpr double earth_rate_rad_per_s = 7.292115855e-5;
inline constexpr double earth_mean_radius_m = 6'371'008.8;

/// The velocity that the Earth's rotation gives to a vector.
[[nodiscard]] inline Vector3 spin_of(const Vector3& vector) {
  return {-earth_rate_rad_per_s * vector.y(), earth_rate_rad_per_s * vector.x(), 0.0};
}

/// The Earth's orientation beyond what UTC predicts. Zeros take UT1 as UTC and the pole as fixed.
struct EarthOrientation {
  double ut1_minus_utc_s = 0.0;
  double pole_x_arcsec = 0.0;
  double pole_y_arcsec = 0.0;
};

/// Greenwich mean sidereal time (IAU 1982) in radians.
[[nodiscard]] double sidereal_angle(UtcTime ut1);

/// From SGP4's frame (true equator, mean equinox) to the Earth-fixed one.
[[nodiscard]] Vector3 teme_to_earth_fixed(const Vector3& teme, UtcTime time,
                                          const EarthOrientation& orientation = {});

/// Earth-fixed coordinates in metres, and back.
[[nodiscard]] Vector3 to_earth_fixed(const Site& site);
[[nodiscard]] Site to_site(const Vector3& position_m);

[[nodiscard]] double angle_between_deg(const Vector3& first, const Vector3& second);

/// A site's position and its horizon, Earth-fixed.
struct LocalFrame {
  explicit LocalFrame(const Site& site);

  /// Without refraction.
  [[nodiscard]] double elevation_deg(const Vector3& target_m) const;
  /// East of north, from 0 to 360.
  [[nodiscard]] double azimuth_deg(const Vector3& target_m) const;

  Vector3 origin_m;
  Vector3 east;
  Vector3 north;
  Vector3 up;
};

}  // namespace sarlut::calibration
