#include "calibration/orbits/sgp4/drag.hpp"

#include <algorithm>

#include "calibration/orbits/sgp4/gravity.hpp"

namespace sarlut::calibration::sgp4 {
namespace {

double power_series(const std::array<double, 4>& terms, double t) {
  return terms[0] + t * (terms[1] + t * (terms[2] + t * terms[3]));
}

/// The auxiliary quantities of the theory, under their names there. The coefficients lack the factor B*.
struct DragGeometry {
  explicit DragGeometry(const Elements& epoch)
      : n(epoch.mean_motion),
        e(epoch.eccentricity),
        a(semi_major_axis(n)),
        cos2_i(square(std::cos(epoch.inclination))),
        perigee_km((a * (1.0 - e) - 1.0) * earth_radius_km),
        s(1.0 + std::clamp(perigee_km - 78.0, 20.0, 78.0) / earth_radius_km),
        xi(1.0 / (a - s)),
        eta(a * e * xi),
        eta2(eta * eta),
        psi2(std::abs(1.0 - eta2)),
        density(square(square((1.0 + 120.0 / earth_radius_km - s) * xi))),
        mean_density(density / std::pow(psi2, 3.5)) {}

  [[nodiscard]] double c2() const {
    const double oblate = 0.375 * j2 * xi / psi2 * (3.0 * cos2_i - 1.0) * (8.0 + 3.0 * eta2 * (8.0 + eta2));
    return mean_density * n * (a * (1.0 + 1.5 * eta2 + e * eta * (4.0 + eta2)) + oblate);
  }

  [[nodiscard]] double c4(double perigee) const {
    const double steady = -3.0 * (3.0 * cos2_i - 1.0) * (1.0 - 2.0 * e * eta + eta2 * (1.5 - 0.5 * e * eta));
    const double turning =
        0.75 * (1.0 - cos2_i) * (2.0 * eta2 - e * eta * (1.0 + eta2)) * std::cos(2.0 * perigee);
    const double spherical = eta * (2.0 + 0.5 * eta2) + e * (0.5 + 2.0 * eta2);
    return 2.0 * n * mean_density * a * (1.0 - e * e) *
           (spherical - j2 * xi / (a * psi2) * (steady + turning));
  }

  [[nodiscard]] double c5() const {
    return 2.0 * mean_density * a * (1.0 - e * e) * (1.0 + 2.75 * eta * (eta + e) + e * eta * eta2);
  }

  double n, e, a, cos2_i, perigee_km, s, xi, eta, eta2, psi2, density, mean_density;
};

}  // namespace

Drag::Drag(const Elements& epoch, double bstar, bool deep_space) : epoch_(epoch) {
  const DragGeometry orbit(epoch);
  const double c1 = bstar * orbit.c2();
  axis_terms_[0] = c1;
  advance_terms_[0] = 1.5 * c1;
  node_term_ = 3.5 * (1.0 - square(orbit.e)) * first_order_node_rate(epoch) * c1;
  eccentricity_rate_ = -bstar * orbit.c4(epoch.perigee);
  if (deep_space || orbit.perigee_km < 220.0) {
    return;
  }
  add_higher_terms(orbit.a, orbit.xi, orbit.s);
  eccentricity_swing_ = -bstar * orbit.c5();
  if (orbit.e > 1e-4) {
    const double c3 =
        -2.0 * orbit.density * orbit.xi * j3 / j2 * orbit.n * std::sin(epoch.inclination) / orbit.e;
    eta_ = orbit.eta;
    perigee_rate_ = bstar * c3 * std::cos(epoch.perigee);
    anomaly_swing_ = -2.0 / 3.0 * orbit.density * bstar / (orbit.e * orbit.eta);
  }
}

void Drag::add_higher_terms(double axis, double xi, double s) {
  const double c1 = axis_terms_[0];
  const double d2 = 4.0 * axis * xi * square(c1);
  const double d3 = 4.0 / 3.0 * axis * square(xi) * (17.0 * axis + s) * cube(c1);
  const double d4 = 2.0 / 3.0 * square(axis) * cube(xi) * (221.0 * axis + 31.0 * s) * square(square(c1));
  axis_terms_ = {c1, d2, d3, d4};
  advance_terms_[1] = d2 + 2.0 * square(c1);
  advance_terms_[2] = (3.0 * d3 + 12.0 * c1 * d2 + 10.0 * cube(c1)) / 4.0;
  advance_terms_[3] =
      (3.0 * d4 + 12.0 * c1 * d3 + 6.0 * square(d2) + 15.0 * square(c1) * (2.0 * d2 + square(c1))) / 5.0;
}

void Drag::apply(double minutes, Elements& mean) const {
  const double swing =
      cube(1.0 + eta_ * std::cos(mean.anomaly)) - cube(1.0 + eta_ * std::cos(epoch_.anomaly));
  const double exchange = perigee_rate_ * minutes + anomaly_swing_ * swing;
  mean.anomaly += exchange;
  mean.perigee -= exchange;
  mean.node += node_term_ * square(minutes);
  mean.eccentricity += eccentricity_rate_ * minutes +
                       eccentricity_swing_ * (std::sin(mean.anomaly) - std::sin(epoch_.anomaly));
  mean.anomaly += advance(minutes);
}

double Drag::axis_ratio(double minutes) const {
  return square(std::max(1.0 - minutes * power_series(axis_terms_, minutes), 0.0));
}

double Drag::advance(double minutes) const {
  return epoch_.mean_motion * square(minutes) * power_series(advance_terms_, minutes);
}

}  // namespace sarlut::calibration::sgp4
