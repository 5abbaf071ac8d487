#include "calibration/orbits/sgp4/lunisolar.hpp"

#include <complex>

namespace sarlut::calibration::sgp4 {
namespace {

/// An angle as a unit complex number.
using Turn = std::complex<double>;

/// The apparent orbit of the Sun or the Moon, referred to the equator.
struct Body {
  double strength;
  double mean_motion;
  double eccentricity;
  double anomaly;
  Turn inclination;
  Turn node;
  Turn perigee;
};

constexpr Turn ecliptic_tilt{0.91744867, 0.39785416};

Body sun_on(double day) {
  return {2.9864797e-6,
          1.19459e-5,
          0.01675,
          6.2565837 + 0.017201977 * day,
          ecliptic_tilt,
          {1.0, 0.0},
          {0.1945905, -0.98088458}};
}

Body moon_on(double day) {
  const double ecliptic_node = 4.5236020 - 9.2422029e-4 * day;
  const Turn on_ecliptic = std::polar(1.0, ecliptic_node);
  const double cos_i = 0.91375164 - 0.03568096 * on_ecliptic.real();
  const double sin_i = std::sqrt(1.0 - square(cos_i));
  const double sin_node = 0.089683511 * on_ecliptic.imag() / sin_i;
  const Turn node{std::sqrt(1.0 - square(sin_node)), sin_node};
  const double equator_to_ecliptic =
      std::atan2(ecliptic_tilt.imag() * on_ecliptic.imag() / sin_i,
                 node.real() * on_ecliptic.real() + ecliptic_tilt.real() * node.imag() * on_ecliptic.imag());
  const double perigee_longitude = 5.8351514 + 0.0019443680 * day;
  return {4.7968065e-7,
          1.5835218e-4,
          0.05490,
          4.7199672 + 0.22997150 * day - perigee_longitude,
          {cos_i, sin_i},
          node,
          std::polar(1.0, perigee_longitude + equator_to_ecliptic - ecliptic_node)};
}

/// A unit vector of the body's orbit, seen from the satellite's.
struct Direction {
  Turn from_node;     // Its part in the satellite's plane, from the node
  Turn from_perigee;  // and from the perigee.
  double normal;
};

/// The direction at the angle `from_body_node` along the body's orbit.
Direction direction_of(const Body& body, Turn from_body_node, const Elements& satellite) {
  const Turn equatorial = Turn(from_body_node.real(), from_body_node.imag() * body.inclination.real()) *
                          body.node * std::polar(1.0, -satellite.node);
  const Turn tilted = Turn(equatorial.imag(), from_body_node.imag() * body.inclination.imag()) *
                      std::polar(1.0, -satellite.inclination);
  const Turn from_node{equatorial.real(), tilted.real()};
  return {from_node, from_node * std::polar(1.0, -satellite.perigee), tilted.imag()};
}

/// Averaged over the satellite's orbit, the tidal potential is a quadratic form in the body's direction, and
/// so is each element's rate. This is that form on two directions; the theory's Z coefficients are its
/// values.
Elements tidal_form(const Direction& u, const Direction& v, const Elements& satellite, double strength) {
  const double e2 = square(satellite.eccentricity);
  const double beta = std::sqrt(1.0 - e2);
  const double scale = strength / satellite.mean_motion;
  const Turn p = u.from_perigee;
  const Turn q = v.from_perigee;
  const double apsidal = 12.0 * p.real() * q.real() - 3.0 * p.imag() * q.imag();
  const double planar = 6.0 * (u.from_node * std::conj(v.from_node)).real();
  // The torque that turns the plane: about the line of nodes, and across it.
  const Turn torque = v.normal * (6.0 * u.from_node + e2 * Turn(24.0 * p.real(), -6.0 * p.imag()) *
                                                          std::polar(1.0, satellite.perigee));
  return {.eccentricity = -15.0 * satellite.eccentricity * scale * beta * p.real() * q.imag(),
          .inclination = 0.5 * scale / beta * torque.real(),
          .node = 0.5 * scale / beta * torque.imag(),
          .perigee = scale * beta * apsidal,
          .anomaly = -scale * (planar + (1.0 + e2) * apsidal)};
}

Lunisolar::BodyTerms terms_of(const Body& body, const Elements& satellite) {
  const Direction apse = direction_of(body, body.perigee, satellite);
  const Direction across = direction_of(body, body.perigee * Turn(0.0, 1.0), satellite);
  const auto form = [&](const Direction& u, const Direction& v) {
    return tidal_form(u, v, satellite, body.strength);
  };
  // The part of the potential that does not depend on the direction.
  const double e2 = square(satellite.eccentricity);
  const double scale = body.strength / satellite.mean_motion;
  const Elements isotropic{.perigee = -6.0 * scale * std::sqrt(1.0 - e2),
                           .anomaly = scale * (14.0 + 6.0 * e2)};

  Lunisolar::BodyTerms terms{body.anomaly, body.mean_motion, body.eccentricity};
  terms.rates.add(form(apse, apse), body.mean_motion);
  terms.rates.add(form(across, across), body.mean_motion);
  terms.rates.add(isotropic, body.mean_motion);
  terms.periodic[0].add(form(apse, across), 2.0);
  terms.periodic[0].add(form(across, apse), 2.0);
  terms.periodic[1].add(form(across, across), 2.0);
  terms.periodic[1].add(form(apse, apse), -2.0);
  terms.periodic[2].add(isotropic, 3.0 * body.eccentricity);
  return terms;
}

/// Lyddane's form for small inclinations, which perturbs the orbit's pole and the longitude instead of the
/// node.
void turn_shallow_plane(const Elements& change, Elements& mean) {
  const double sin_i = std::sin(mean.inclination);
  const double cos_i = std::cos(mean.inclination);
  const double node = std::fmod(mean.node, two_pi);
  const double node_change = std::atan2(change.node, sin_i + change.inclination * cos_i);
  mean.perigee += change.perigee - change.inclination * node * sin_i - cos_i * node_change;
  mean.node = node + node_change;
}

}  // namespace

Lunisolar::Lunisolar(const Elements& epoch, double day)
    : bodies_{terms_of(sun_on(day), epoch), terms_of(moon_on(day), epoch)} {
  for (const BodyTerms& body : bodies_) {
    rates_.add(body.rates, 1.0);
  }
  constexpr double three_degrees = 5.2359877e-2;
  const bool equatorial =
      epoch.inclination < three_degrees || epoch.inclination > std::numbers::pi - three_degrees;
  rates_.node = equatorial ? 0.0 : rates_.node / std::sin(epoch.inclination);
  rates_.perigee -= std::cos(epoch.inclination) * rates_.node;
}

void Lunisolar::add_periodic_terms(double minutes, Elements& mean) const {
  Elements change;
  for (const BodyTerms& body : bodies_) {
    const double anomaly = body.anomaly_at_epoch + body.mean_motion * minutes;
    const Turn f = std::polar(1.0, anomaly + 2.0 * body.eccentricity * std::sin(anomaly));
    change.add(body.periodic[0], -0.25 * (f * f).real());
    change.add(body.periodic[1], -0.25 * (f * f).imag());
    change.add(body.periodic[2], f.imag());
  }
  mean.eccentricity += change.eccentricity;
  mean.inclination += change.inclination;
  mean.anomaly += change.anomaly;
  if (mean.inclination >= 0.2) {
    const double node_change = change.node / std::sin(mean.inclination);
    mean.node += node_change;
    mean.perigee += change.perigee - std::cos(mean.inclination) * node_change;
  } else {
    turn_shallow_plane(change, mean);
  }
  if (mean.inclination < 0.0) {
    mean.inclination = -mean.inclination;
    mean.node += std::numbers::pi;
    mean.perigee -= std::numbers::pi;
  }
}

}  // namespace sarlut::calibration::sgp4
