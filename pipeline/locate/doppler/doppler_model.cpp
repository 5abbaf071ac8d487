#include "pipeline/locate/doppler/doppler_model.hpp"

#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>

#include "calibration/earth/light_time.hpp"

namespace sarlut::locate {
namespace {

using calibration::earth_mean_radius_m;
using calibration::light_speed_m_per_s;

/// The line from a place to the satellite.
struct Sight {
  Sight(const Vector3& place_m, const calibration::State& satellite)
      : range_m((satellite.position_m - place_m).norm()),
        direction((satellite.position_m - place_m) / range_m),
        range_rate(direction.dot(satellite.velocity_m_per_s)),
        turning((satellite.velocity_m_per_s - range_rate * direction) / range_m) {}

  double range_m;
  Vector3 direction;
  double range_rate;
  Vector3 turning;  // The direction's derivative, and also the closing speed's gradient by the place.
};

struct IonosphereShift {
  double uniform_hz;
  double sloping_hz;
};

/// The phase advance through a thin shell (Klobuchar 1987), for one TEC unit, and for a slope along the track
/// that is usual for so much.
IonosphereShift ionosphere_shift(const Sight& sight, const Vector3& up, const Vector3& along,
                                 double frequency_hz) {
  constexpr double shell_height_m = 350e3;
  constexpr double slope = priors::ionosphere_slope * shell_height_m / 1000e3;
  constexpr double shell_ratio = earth_mean_radius_m / (earth_mean_radius_m + shell_height_m);
  constexpr double ratio2 = shell_ratio * shell_ratio;
  const double sin_elevation = up.dot(sight.direction);
  const double slant = 1.0 / std::sqrt(1.0 - ratio2 * (1.0 - sin_elevation * sin_elevation));
  const double slant_rate = -slant * slant * slant * ratio2 * sin_elevation * up.dot(sight.turning);
  const double cycles = 40.3e16 / (light_speed_m_per_s * frequency_hz);
  return {cycles * slant_rate,
          cycles * slope * slant *
              (2.0 * slant_rate * along.dot(sight.direction) + slant * along.dot(sight.turning))};
}

Eigen::Matrix<double, column::count, 1> derivatives(const DopplerProblem& problem, const Linearisation& at,
                                                    const Observation& observation) {
  const Allowances& allowances = problem.allowances;
  const Sight sight(at.frame.origin_m, observation.satellite);
  const double hz_per_speed = observation.frequency_hz / light_speed_m_per_s;
  const double doppler_hz = -hz_per_speed * sight.range_rate;
  const IonosphereShift shift = ionosphere_shift(sight, at.frame.up, at.along, observation.frequency_hz);
  // An orbit that is turned about the Earth's centre moves the position without changing the fit, except that
  // the ground then seems to move differently.
  const double speed =
      allowances.speed_m_per_s + calibration::earth_rate_rad_per_s * problem.orbit.along_track_m;
  const Vector3 by_velocity = hz_per_speed * (sight.direction + 60.0 * observation.minutes * sight.turning);

  Eigen::Matrix<double, column::count, 1> row;
  row[column::height] = at.height_unit_m * hz_per_speed * at.frame.up.dot(sight.turning);
  row[column::ionosphere] = allowances.ionosphere_tecu * shift.uniform_hz;
  row[column::ionosphere_slope] = allowances.ionosphere_tecu * shift.sloping_hz;
  row[column::frequency_scale] = allowances.frequency_scale * doppler_hz;
  row[column::speed_along] = speed * at.along.dot(by_velocity);
  row[column::speed_across] = speed * at.across.dot(by_velocity);
  row[column::drift] = observation.minutes;
  row[column::bias] = 1.0;
  row[column::along] = 1e3 * hz_per_speed * at.along.dot(sight.turning);
  row[column::across] = 1e3 * hz_per_speed * at.across.dot(sight.turning);
  row[column::curvature] = -1e6 * doppler_hz / (sight.range_m * sight.range_m);
  row[column::residual] = 0.0;
  return row;
}

Site at_height(const Vector3& near_m, double height_m) {
  const Site site = calibration::to_site(near_m);
  return {site.lat_deg, site.lon_deg, height_m};
}

}  // namespace

calibration::Height expected_height(const Allowances& allowances, const Site& place, double radius_km) {
  const calibration::Height ground = allowances.terrain ? allowances.terrain->around(place, radius_km).any()
                                                        : calibration::Height{0.0, priors::unmapped_height_m};
  return {ground.mean_m + allowances.above_ground.mean_m,
          std::hypot(ground.sigma_m, allowances.above_ground.sigma_m)};
}

Linearisation::Linearisation(const DopplerProblem& problem, const Vector3& near_m,
                             const calibration::Height& expected)
    : site(at_height(near_m, expected.mean_m)),
      height(expected),
      // An orbit that is too high looks like a beacon that is too low.
      height_unit_m(std::hypot(expected.sigma_m, problem.orbit.radial_m)),
      frame(site),
      along(track_normal(nearest_state(problem, near_m)).cross(frame.up).normalized()),
      across(frame.up.cross(along)) {
  rows.reserve(problem.rows());
  for (std::size_t row = 0; row < problem.rows(); ++row) {
    const Observation& observation = problem.of_row(row);
    const double rate = calibration::uplink(frame.origin_m, observation.satellite).rate;
    rows.push_back(derivatives(problem, *this, observation));
    rows.back()[column::residual] = observation.frequency_hz / (1.0 - rate);
    frequency_hz += rows.back()[column::residual] / static_cast<double>(problem.rows());
  }
  for (auto& row : rows) {
    row[column::residual] -= frequency_hz;
  }
  lowest_elevation_deg = std::min(frame.elevation_deg(problem.observations.front().satellite.position_m),
                                  frame.elevation_deg(problem.observations.back().satellite.position_m));
}

double along_track_error_km(const DopplerProblem& problem) {
  const calibration::State& satellite = problem.observations.front().satellite;
  const double clock_m = problem.allowances.time_s * satellite.velocity_m_per_s.norm();
  return std::hypot(problem.orbit.along_track_m, clock_m) * calibration::earth_mean_radius_m /
         satellite.position_m.norm() / 1e3;
}

Vector3 track_normal(const calibration::State& satellite) {
  return satellite.position_m.cross(satellite.velocity_m_per_s).normalized();
}

const calibration::State& nearest_state(const DopplerProblem& problem, const Vector3& place_m) {
  const auto squared_range = [&](const Observation& observation) {
    return (observation.satellite.position_m - place_m).squaredNorm();
  };
  return std::ranges::min_element(problem.observations, {}, squared_range)->satellite;
}

}  // namespace sarlut::locate
