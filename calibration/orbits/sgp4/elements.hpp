#pragma once

#include <cmath>
#include <numbers>

/// SGP4, after Hoots, Schumacher and Glover, "History of Analytical Orbit Modeling in the U.S. Space
/// Surveillance System" (2004), with the corrections of Vallado, Crawford, Hujsak and Kelso, "Revisiting
/// Spacetrack Report #3" (AIAA 2006-6753). Lengths are in Earth radii, times in minutes, angles in radians.
namespace sarlut::calibration::sgp4 {

inline constexpr double two_pi = 2.0 * std::numbers::pi;

// WGS 72, with which element sets are fitted.
inline constexpr double earth_radius_km = 6378.135;
inline constexpr double sqrt_gm = 0.07436691613317342;  // Of 398600.8 km^3/s^2.
inline constexpr double j2 = 0.001082616;
inline constexpr double j3 = -0.00000253881;
inline constexpr double j4 = -0.00000165597;

constexpr double square(double value) { return value * value; }
constexpr double cube(double value) { return value * value * value; }

/// Mean elements, or their rates, or changes to them.
struct Elements {
  double mean_motion = 0.0;
  double eccentricity = 0.0;
  double inclination = 0.0;
  double node = 0.0;
  double perigee = 0.0;
  double anomaly = 0.0;

  void add(const Elements& change, double factor) {
    mean_motion += factor * change.mean_motion;
    eccentricity += factor * change.eccentricity;
    inclination += factor * change.inclination;
    node += factor * change.node;
    perigee += factor * change.perigee;
    anomaly += factor * change.anomaly;
  }
};

[[nodiscard]] inline double semi_major_axis(double mean_motion) {
  return std::cbrt(square(sqrt_gm / mean_motion));
}

}  // namespace sarlut::calibration::sgp4
