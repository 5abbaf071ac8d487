#include "calibration/orbits/sgp4/resonance.hpp"

#include <array>

namespace sarlut::calibration::sgp4 {
namespace {

constexpr double earth_rate_per_minute = 4.37526908801129966e-3;

/// A tesseral harmonic of the gravity field.
struct Harmonic {
  int degree;
  double size;
  double phase;
};

/// Kaula's term for a harmonic, from the product of its inclination and eccentricity functions.
Resonance::Term kaula_term(const Elements& epoch, const Harmonic& harmonic, double functions,
                           int perigee_multiple, int longitude_multiple) {
  const double scale =
      3.0 * square(epoch.mean_motion) / std::pow(semi_major_axis(epoch.mean_motion), harmonic.degree);
  return {longitude_multiple * scale * harmonic.size * functions, perigee_multiple, longitude_multiple,
          harmonic.phase};
}

std::vector<Resonance::Term> synchronous_terms(const Elements& epoch) {
  const double e2 = square(epoch.eccentricity);
  const double c = std::cos(epoch.inclination);
  const double f311 = 0.9375 * (1.0 - c * c) * (1.0 + 3.0 * c) - 0.75 * (1.0 + c);
  const double f220 = 0.75 * square(1.0 + c);
  const double f330 = 1.875 * cube(1.0 + c);
  return {
      kaula_term(epoch, {3, 2.1460748e-6, 0.13130908}, f311 * (1.0 + 2.0 * e2), 0, 1),
      kaula_term(epoch, {2, 1.7891679e-6, 2 * 2.8843198}, f220 * (1.0 + e2 * (-2.5 + 0.8125 * e2)), 0, 2),
      kaula_term(epoch, {3, 2.2123015e-7, 3 * 0.37448087}, f330 * (1.0 + e2 * (-6.0 + 6.60937 * e2)), 0, 3)};
}

/// The theory's piecewise cubic fits of the eccentricity functions G(l, p, q) of a half-day orbit.
struct EccentricityFunctions {
  explicit EccentricityFunctions(double eccentricity) : e(eccentricity) {}

  using Cubic = std::array<double, 4>;
  [[nodiscard]] double fit(const Cubic& c) const { return c[0] + e * (c[1] + e * (c[2] + e * c[3])); }
  [[nodiscard]] double fit(bool first, const Cubic& low, const Cubic& high) const {
    return fit(first ? low : high);
  }

  double e;
  double g201 = -0.306 - 0.440 * (e - 0.64);
  double g211 = fit(e <= 0.65, {3.616, -13.247, 16.290, 0.0}, {-72.099, 331.819, -508.738, 266.724});
  double g310 =
      fit(e <= 0.65, {-19.302, 117.390, -228.419, 156.591}, {-346.844, 1582.851, -2415.925, 1246.113});
  double g322 =
      fit(e <= 0.65, {-18.9068, 109.7927, -214.6334, 146.5816}, {-342.585, 1554.908, -2366.899, 1215.972});
  double g410 =
      fit(e <= 0.65, {-41.122, 242.694, -471.094, 313.953}, {-1052.797, 4758.686, -7193.992, 3651.957});
  double g422 =
      fit(e <= 0.65, {-146.407, 841.880, -1629.014, 1083.435}, {-3581.690, 16178.110, -24462.770, 12422.520});
  double g520 = e <= 0.65 ? fit({-532.114, 3017.977, -5740.032, 3708.276})
                          : fit(e <= 0.715, {1464.74, -4664.75, 3763.64, 0.0},
                                {-5149.66, 29936.92, -54087.36, 31324.56});
  double g521 = fit(e < 0.7, {-822.71072, 4568.6173, -8491.4146, 5337.524},
                    {-51752.104, 218913.95, -309468.16, 146349.42});
  double g532 =
      fit(e < 0.7, {-853.666, 4690.25, -8624.77, 5341.4}, {-40023.88, 170470.89, -242699.48, 115605.82});
  double g533 =
      fit(e < 0.7, {-919.2277, 4988.61, -9064.77, 5542.21}, {-37995.78, 161616.52, -229838.2, 109377.94});
};

std::vector<Resonance::Term> half_day_terms(const Elements& epoch) {
  constexpr Harmonic h22{2, 1.7891679e-6, 5.7686396};
  constexpr Harmonic h32{3, 3.7393792e-7, 0.95240898};
  constexpr Harmonic h44{4, 7.3636953e-9, 1.8014998};
  constexpr Harmonic h52{5, 1.1428639e-7, 1.0508330};
  constexpr Harmonic h54{5, 2.1765803e-9, 4.4108898};
  const EccentricityFunctions g(epoch.eccentricity);
  const double s = std::sin(epoch.inclination);
  const double c = std::cos(epoch.inclination);
  // These inclination functions come in pairs, the second with the cosine's sign turned.
  const auto f32 = [s](double x) { return 1.875 * s * (1.0 - 2.0 * x - 3.0 * x * x); };
  const auto f52 = [s](double x) {
    return 9.84375 * s * (s * s * (1.0 - 2.0 * x - 5.0 * x * x) + (-2.0 + 4.0 * x + 6.0 * x * x) / 3.0);
  };
  const auto f54 = [s](double x) {
    return 29.53125 * s * (2.0 - 8.0 * x + x * x * (-12.0 + 8.0 * x + 10.0 * x * x));
  };
  const double f220 = 0.75 * square(1.0 + c);
  return {kaula_term(epoch, h22, f220 * g.g201, 2, 1),
          kaula_term(epoch, h22, 1.5 * s * s * g.g211, 0, 1),
          kaula_term(epoch, h32, f32(c) * g.g310, 1, 1),
          kaula_term(epoch, h32, -f32(-c) * g.g322, -1, 1),
          kaula_term(epoch, h44, 35.0 * s * s * f220 * g.g410, 2, 2),
          kaula_term(epoch, h44, 39.375 * square(s * s) * g.g422, 0, 2),
          kaula_term(epoch, h52, f52(c) * g.g520, 1, 1),
          kaula_term(epoch, h52, -f52(-c) * g.g532, -1, 1),
          kaula_term(epoch, h54, f54(c) * g.g521, 1, 2),
          kaula_term(epoch, h54, -f54(-c) * g.g533, -1, 2)};
}

}  // namespace

std::optional<Resonance> Resonance::of(const Elements& epoch, const Elements& zonal_rates,
                                       const Elements& lunisolar_rates, double sidereal_angle) {
  const double n = epoch.mean_motion;
  Resonance resonance;
  resonance.synchronous_ = n > 0.0034906585 && n < 0.0052359877;
  const bool half_day = n >= 8.26e-3 && n <= 9.24e-3 && epoch.eccentricity >= 0.5;
  if (!resonance.synchronous_ && !half_day) {
    return std::nullopt;
  }
  Elements rates = zonal_rates;
  rates.add(lunisolar_rates, 1.0);
  resonance.terms_ = half_day ? half_day_terms(epoch) : synchronous_terms(epoch);
  resonance.start_ = {epoch.anomaly + resonance.longitude_offset(epoch, sidereal_angle), n};
  resonance.longitude_rate_offset_ =
      rates.anomaly - n + resonance.longitude_offset(rates, earth_rate_per_minute);
  resonance.perigee_ = epoch.perigee;
  resonance.perigee_rate_ = zonal_rates.perigee;
  resonance.sidereal_angle_ = sidereal_angle;
  return resonance;
}

double Resonance::longitude_offset(const Elements& mean, double sidereal_angle) const {
  return synchronous_ ? mean.node + mean.perigee - sidereal_angle : 2.0 * (mean.node - sidereal_angle);
}

Resonance::Libration Resonance::step(const Libration& from, double at_minutes, double minutes) const {
  const double perigee = perigee_ + perigee_rate_ * at_minutes;
  const double longitude_rate = from.mean_motion + longitude_rate_offset_;
  double acceleration = 0.0;
  double jerk = 0.0;
  for (const Term& term : terms_) {
    const double angle =
        term.perigee_multiple * perigee + term.longitude_multiple * from.longitude - term.phase;
    acceleration += term.amplitude * std::sin(angle);
    jerk += term.amplitude * std::cos(angle) * term.longitude_multiple * longitude_rate;
  }
  return {from.longitude + minutes * (longitude_rate + 0.5 * minutes * acceleration),
          from.mean_motion + minutes * (acceleration + 0.5 * minutes * jerk)};
}

void Resonance::apply(double minutes, Elements& mean) const {
  // The step is part of the theory. Starting from the epoch each time keeps the object free of state.
  const double stride = std::copysign(720.0, minutes);
  const auto whole_steps = static_cast<int>(minutes / stride);
  Libration now = start_;
  for (int index = 0; index < whole_steps; ++index) {
    now = step(now, index * stride, stride);
  }
  now = step(now, whole_steps * stride, minutes - whole_steps * stride);
  mean.mean_motion = now.mean_motion;
  mean.anomaly = now.longitude - longitude_offset(mean, sidereal_angle_ + earth_rate_per_minute * minutes);
}

}  // namespace sarlut::calibration::sgp4
