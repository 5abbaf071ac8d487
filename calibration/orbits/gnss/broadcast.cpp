#include "calibration/orbits/gnss/broadcast.hpp"

#include <Eigen/Geometry>
#include <cmath>

#include "calibration/orbits/gnss/fields.hpp"
#include "calibration/orbits/motion/orbit.hpp"

namespace sarlut::calibration::gnss {
namespace {

constexpr double earth_gm_m3_per_s2 = 3.986004418e14;

/// Good to a few metres while it is meant to be used, and then ever worse.
class BroadcastOrbit : public Orbit {
 public:
  BroadcastOrbit(UtcTime epoch, double good_s) : epoch_(epoch), good_s_(good_s) {}

  [[nodiscard]] OrbitUncertainty uncertainty(UtcTime time) const final {
    const double sigma_m = 3.0 + 3.0 * std::pow(age_s(time) / good_s_, 4);
    return {sigma_m, sigma_m, sigma_m};
  }

 protected:
  [[nodiscard]] double age_s(UtcTime time) const {
    const double age = seconds_between(epoch_, time);
    if (std::abs(age) > 86'400.0) {
      throw OrbitError("the navigation record is more than a day from " + format_utc(time));
    }
    return age;
  }

 private:
  UtcTime epoch_;
  double good_s_;
};

/// In the order of a RINEX record. Angles are in radians; the corrections are to sine and cosine terms.
struct KeplerElements {
  double issue, radius_sin, motion_difference, mean_anomaly;
  double latitude_cos, eccentricity, latitude_sin, root_axis;
  double week_s, inclination_cos, node, inclination_sin;
  double inclination, radius_cos, perigee, node_rate;
  double inclination_rate;
};

/// IS-GPS-200 table 20-IV, which Galileo and BeiDou follow with constants of their own.
class KeplerOrbit final : public BroadcastOrbit {
 public:
  KeplerOrbit(char system, UtcTime epoch, const KeplerElements& elements)
      : BroadcastOrbit(epoch, 7200.0),
        elements_(elements),
        gm_(system == 'G' ? 3.986005e14 : earth_gm_m3_per_s2),
        earth_rate_(system == 'C' ? 7.292115e-5 : 7.2921151467e-5) {}

  [[nodiscard]] Vector3 position_m(UtcTime time) const override {
    const KeplerElements& e = elements_;
    const double age = age_s(time);
    const double axis = e.root_axis * e.root_axis;
    const double mean = e.mean_anomaly + (std::sqrt(gm_ / (axis * axis * axis)) + e.motion_difference) * age;
    double eccentric = mean;
    for (int iteration = 0; iteration < 5; ++iteration) {
      eccentric -= (eccentric - e.eccentricity * std::sin(eccentric) - mean) /
                   (1.0 - e.eccentricity * std::cos(eccentric));
    }
    const double plain =
        e.perigee + std::atan2(std::sqrt(1.0 - e.eccentricity * e.eccentricity) * std::sin(eccentric),
                               std::cos(eccentric) - e.eccentricity);
    const auto harmonic = [plain](double sine, double cosine) {
      return sine * std::sin(2.0 * plain) + cosine * std::cos(2.0 * plain);
    };
    const double latitude = plain + harmonic(e.latitude_sin, e.latitude_cos);
    const double radius =
        axis * (1.0 - e.eccentricity * std::cos(eccentric)) + harmonic(e.radius_sin, e.radius_cos);
    const double tilt =
        e.inclination + e.inclination_rate * age + harmonic(e.inclination_sin, e.inclination_cos);
    const double node = e.node + e.node_rate * age - earth_rate_ * (e.week_s + age);
    const double x = radius * std::cos(latitude);
    const double y = radius * std::sin(latitude);
    return {x * std::cos(node) - y * std::cos(tilt) * std::sin(node),
            x * std::sin(node) + y * std::cos(tilt) * std::cos(node), y * std::sin(tilt)};
  }

 private:
  KeplerElements elements_;
  double gm_;
  double earth_rate_;
};

/// GLONASS ICD 5.1, A.3.1.2: a state, integrated in the turning frame with the Earth's oblateness.
class GlonassOrbit final : public BroadcastOrbit {
 public:
  GlonassOrbit(UtcTime epoch, std::span<const double> km)
      : BroadcastOrbit(epoch, 1500.0),
        start_{1e3 * Vector3(km[0], km[4], km[8]), 1e3 * Vector3(km[1], km[5], km[9])},
        lunisolar_(1e3 * Vector3(km[2], km[6], km[10])) {}

  [[nodiscard]] Vector3 position_m(UtcTime time) const override {
    // Whole steps and then a part of one, so that the position is continuous in time.
    const double age = age_s(time);
    const double step_s = std::copysign(120.0, age);
    State now = start_;
    const auto steps = static_cast<int>(age / step_s);
    for (int step = 0; step < steps; ++step) {
      now = runge_kutta(now, step_s);
    }
    return runge_kutta(now, age - steps * step_s).position_m;
  }

 private:
  [[nodiscard]] Vector3 acceleration(const Vector3& position, const Vector3& velocity) const {
    const Vector3 spin(0.0, 0.0, 7.292115e-5);
    const double squared = position.squaredNorm();
    const double oblate = 1.5 * 1.08262575e-3 * 6'378'136.0 * 6'378'136.0 / squared;
    Vector3 pull = (1.0 + oblate * (1.0 - 5.0 * position.z() * position.z() / squared)) * position;
    pull.z() += 2.0 * oblate * position.z();
    return lunisolar_ - earth_gm_m3_per_s2 / std::pow(squared, 1.5) * pull -
           spin.cross(2.0 * velocity + spin.cross(position));
  }

  [[nodiscard]] State runge_kutta(const State& from, double step_s) const {
    State to = from;
    Vector3 velocity = Vector3::Zero();
    Vector3 push = Vector3::Zero();
    for (const auto& [reach, weight] : {std::pair{0.0, 1.0}, {0.5, 2.0}, {0.5, 2.0}, {1.0, 1.0}}) {
      const Vector3 position = from.position_m + reach * step_s * velocity;
      velocity = from.velocity_m_per_s + reach * step_s * push;
      push = acceleration(position, velocity);
      to.position_m += weight * step_s / 6.0 * velocity;
      to.velocity_m_per_s += weight * step_s / 6.0 * push;
    }
    return to;
  }

  State start_;
  Vector3 lunisolar_;
};

Arc kepler_arc(const std::string& code, UtcTime epoch, std::span<const double> v) {
  using std::chrono::minutes;
  constexpr double week_s = 604'800.0;
  const KeplerElements elements{v[0], v[1],  v[2],  v[3],  v[4],  v[5],  v[6],  v[7], v[8],
                                v[9], v[10], v[11], v[12], v[13], v[14], v[15], v[16]};
  // Files disagree on how weeks are numbered, so the week is that of the record's own date.
  const UtcTime sunday = std::chrono::sys_days(std::chrono::year(1980) / 1 / 6);
  const double lead_s = std::remainder(elements.week_s - seconds_between(sunday, epoch), week_s);
  const UtcTime time = to_utc(add_seconds(epoch, lead_s), code[0] == 'C' ? "BDT" : "GPS");
  // GPS fits its elements about their epoch; Galileo and BeiDou fit them to the hours after it. Those of the
  // two Galileo satellites in eccentric orbits hold for less long.
  const bool eccentric = elements.eccentricity > 0.05;
  const int before = code[0] == 'G' ? 120 : (eccentric ? 10 : 30);
  const int after = eccentric ? 110 : (code[0] == 'E' ? 180 : 120);
  return {code, time - minutes(before), time + minutes(after),
          std::make_shared<const KeplerOrbit>(code[0], time, elements)};
}

}  // namespace

std::optional<Arc> broadcast_arc(const std::string& code, UtcTime epoch, std::span<const double> values) {
  constexpr std::chrono::minutes glonass_reach{30};
  Arc arc = code[0] == 'R' ? Arc{code, epoch - glonass_reach, epoch + glonass_reach,
                                 std::make_shared<const GlonassOrbit>(epoch, values)}
                           : kepler_arc(code, epoch, values);
  for (const UtcTime time : {arc.from, arc.until}) {
    if (const double radius_m = arc.orbit->position_m(time).norm(); !(radius_m > 2e7 && radius_m < 5e7)) {
      return std::nullopt;
    }
  }
  return arc;
}

}  // namespace sarlut::calibration::gnss
