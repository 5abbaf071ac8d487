#include "calibration/orbits/sgp4/gravity.hpp"

#include <algorithm>
#include <complex>

namespace sarlut::calibration::sgp4 {
namespace {

double semi_latus_rectum(const Elements& mean) {
  return semi_major_axis(mean.mean_motion) * (1.0 - square(mean.eccentricity));
}

/// Elements that stay regular on a circular orbit. Complex numbers are vectors in the orbit's plane, with the
/// real axis towards the node.
struct PlaneElements {
  std::complex<double> eccentricity;
  double mean_argument_of_latitude;
};

PlaneElements with_long_period_terms(const Elements& mean, double axis) {
  const double cos_i = std::cos(mean.inclination);
  const double pear_shape =
      -0.5 * j3 / j2 * std::sin(mean.inclination) / (axis * (1.0 - square(mean.eccentricity)));
  const std::complex<double> eccentricity = std::polar(mean.eccentricity, mean.perigee);
  const double longitude_term =
      0.5 * pear_shape * eccentricity.real() * (3.0 + 5.0 * cos_i) / std::max(1.0 + cos_i, 1.5e-12);
  return {eccentricity + std::complex(0.0, pear_shape),
          std::remainder(mean.anomaly + mean.perigee + longitude_term, two_pi)};
}

/// Solves Kepler's equation, and returns the unit vector at the eccentric anomaly plus the perigee.
std::complex<double> eccentric_direction(const PlaneElements& plane) {
  double angle = plane.mean_argument_of_latitude;
  std::complex<double> direction;
  for (int iteration = 0; iteration < 12; ++iteration) {
    direction = std::polar(1.0, angle);
    const std::complex<double> e_at_anomaly = direction * std::conj(plane.eccentricity);
    const double step =
        (plane.mean_argument_of_latitude + e_at_anomaly.imag() - angle) / (1.0 - e_at_anomaly.real());
    if (std::abs(step) < 1e-14) {
      break;
    }
    angle += std::clamp(step, -0.95, 0.95);
  }
  return direction;
}

std::array<double, 3> to_cartesian(double radius, double argument_of_latitude, double node,
                                   double inclination) {
  const std::complex<double> in_plane = std::polar(radius, argument_of_latitude);
  const std::complex<double> equatorial =
      std::complex(in_plane.real(), in_plane.imag() * std::cos(inclination)) * std::polar(1.0, node);
  return {equatorial.real(), equatorial.imag(), in_plane.imag() * std::sin(inclination)};
}

}  // namespace

double brouwer_mean_motion(const Elements& kozai) {
  const double oblateness = 0.75 * j2 * (3.0 * square(std::cos(kozai.inclination)) - 1.0) /
                            std::pow(1.0 - square(kozai.eccentricity), 1.5);
  const double first_axis = semi_major_axis(kozai.mean_motion);
  const double delta = oblateness / square(first_axis);
  const double axis = first_axis * (1.0 - delta / 3.0 - square(delta) - 134.0 / 81.0 * cube(delta));
  return kozai.mean_motion / (1.0 + oblateness / square(axis));
}

double first_order_node_rate(const Elements& mean) {
  return -1.5 * j2 * mean.mean_motion * std::cos(mean.inclination) / square(semi_latus_rectum(mean));
}

Elements secular_rates(const Elements& mean) {
  const double n = mean.mean_motion;
  const double p2 = square(semi_latus_rectum(mean));
  const double beta = std::sqrt(1.0 - square(mean.eccentricity));
  const double c = std::cos(mean.inclination);
  const double c2 = c * c;
  const double c4 = c2 * c2;
  const double by_j2 = 0.75 * n * j2 / p2;
  const double by_j2_squared = 3.0 / 64.0 * n * square(j2 / p2);
  const double by_j4 = -15.0 / 32.0 * n * j4 / square(p2);
  return {.node = first_order_node_rate(mean) +
                  c * (8.0 * by_j2_squared * (4.0 - 19.0 * c2) + 2.0 * by_j4 * (3.0 - 7.0 * c2)),
          .perigee = by_j2 * (5.0 * c2 - 1.0) + by_j2_squared * (7.0 - 114.0 * c2 + 395.0 * c4) +
                     by_j4 * (3.0 - 36.0 * c2 + 49.0 * c4),
          .anomaly = n + beta * (by_j2 * (3.0 * c2 - 1.0) + by_j2_squared * (13.0 - 78.0 * c2 + 137.0 * c4))};
}

std::optional<std::array<double, 3>> osculating_position(const Elements& mean, double axis) {
  const PlaneElements plane = with_long_period_terms(mean, axis);
  const double beta2 = 1.0 - std::norm(plane.eccentricity);
  if (!(beta2 > 0.0)) {
    return std::nullopt;
  }
  const double beta = std::sqrt(beta2);
  const std::complex<double> direction = eccentric_direction(plane);
  const std::complex<double> e_at_anomaly = direction * std::conj(plane.eccentricity);
  const double relative_radius = 1.0 - e_at_anomaly.real();
  const std::complex<double> towards_satellite =
      (direction - plane.eccentricity * std::complex(1.0, e_at_anomaly.imag() / (1.0 + beta))) /
      relative_radius;

  // The short-period terms, which go with twice the argument of latitude.
  const std::complex<double> twice = towards_satellite * towards_satellite;
  const double p = axis * beta2;
  const double k = 0.75 * j2 / square(p);
  const double c = std::cos(mean.inclination);
  const double s = std::sin(mean.inclination);
  const double radius =
      axis * relative_radius * (1.0 - k * beta * (3.0 * c * c - 1.0)) + k * p / 3.0 * s * s * twice.real();
  if (!(radius >= 1.0)) {
    return std::nullopt;
  }
  return to_cartesian(radius, std::arg(towards_satellite) - k / 6.0 * (7.0 * c * c - 1.0) * twice.imag(),
                      mean.node + k * c * twice.imag(), mean.inclination + k * c * s * twice.real());
}

}  // namespace sarlut::calibration::sgp4
