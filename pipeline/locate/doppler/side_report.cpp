#include "pipeline/locate/doppler/side_report.hpp"

#include <algorithm>
#include <cmath>

#include "pipeline/locate/results/error_region.hpp"

namespace sarlut::locate {
namespace {

/// Orbit and clock are worse than usual beyond this, as with an element set that is a week old.
constexpr double usual_along_track_error_km = 2.0;

UtcTime closest_approach(const calibration::Orbit& orbit, const Vector3& place_m, UtcTime time) {
  for (int iteration = 0; iteration < 12; ++iteration) {
    const calibration::State satellite = orbit.state(time);
    // Newton's method on the range rate, with a circular orbit's acceleration.
    const double slope =
        satellite.velocity_m_per_s.squaredNorm() *
        std::max(place_m.dot(satellite.position_m) / satellite.position_m.squaredNorm(), 0.3);
    const double step_s =
        std::clamp((place_m - satellite.position_m).dot(satellite.velocity_m_per_s) / slope, -600.0, 600.0);
    time = add_seconds(time, step_s);
    if (std::abs(step_s) < 0.05) {
      break;
    }
  }
  return time;
}

/// The errors that move the position without showing in the fit, east and north.
Eigen::Matrix2d unseen_covariance_km2(const DopplerProblem& problem, const Linearisation& model,
                                      const Eigen::Matrix2d& to_east_north) {
  const Eigen::Vector2d sigma_km(along_track_error_km(problem), problem.orbit.cross_track_m / 1e3);
  Eigen::Matrix2d covariance = to_east_north * sigma_km.cwiseAbs2().asDiagonal() * to_east_north.transpose();
  const double east_km = problem.allowances.earth_rotation_s * calibration::earth_rate_rad_per_s *
                         model.frame.origin_m.head<2>().norm() / 1e3;
  covariance(0, 0) += east_km * east_km;
  return covariance;
}

void set_errors(const DopplerProblem& problem, const SideFit& side, Position& position) {
  const Linearisation& model = side.model;
  Eigen::Matrix2d turn;
  turn << model.frame.east.dot(model.along), model.frame.east.dot(model.across),
      model.frame.north.dot(model.along), model.frame.north.dot(model.across);
  const Eigen::Matrix2d unseen = unseen_covariance_km2(problem, model, turn);
  std::vector<ErrorComponent> whole;
  std::vector<ErrorComponent> measured;
  for (const Hypothesis& hypothesis : side.hypotheses) {
    const double weight = hypothesis.probability;
    const Eigen::Vector2d offset_km = (hypothesis.fit.estimate() - side.estimate).tail<2>();
    const Eigen::Matrix2d spread = offset_km * offset_km.transpose();
    const auto covariance = hypothesis.fit.place_covariance();
    whole.push_back({weight, turn * (covariance.whole_km2 + spread) * turn.transpose() + unseen});
    measured.push_back({weight, turn * (covariance.measured_km2 + spread) * turn.transpose()});
  }
  const bool show_all =
      problem.allowances.in_ellipse || along_track_error_km(problem) > usual_along_track_error_km;
  position.ellipse = median_ellipse(show_all ? whole : measured);
  position.expected_error_km = radius_95_km(whole);
  position.confidence = confidence_factor(position.expected_error_km);
}

/// Half the mean square of successive differences measures the white part; the trend is the rest.
void set_residual_figures(const std::vector<bool>& used, DopplerSide& report) {
  double squares = 0.0;
  double difference_squares = 0.0;
  double previous = 0.0;
  int count = 0;
  for (std::size_t index = 0; index < used.size(); ++index) {
    if (used[index]) {
      const double residual = report.residuals_hz[index];
      squares += residual * residual;
      difference_squares += count++ > 0 ? (residual - previous) * (residual - previous) : 0.0;
      previous = residual;
    }
  }
  report.residual_sigma_hz = std::sqrt(squares / std::max(count - 3, 1));
  report.residual_trend_hz =
      std::sqrt(std::max(squares / count - 0.5 * difference_squares / (count - 1), 0.0));
}

}  // namespace

std::vector<double> residuals_hz(const DopplerProblem& problem, const SideFit& side) {
  const Linearisation model(problem, side.model.frame.origin_m, side.model.height);
  std::vector<double> residuals;
  residuals.reserve(model.rows.size());
  for (const auto& row : model.rows) {
    residuals.push_back(model.frequency_hz - side.model.frequency_hz + row[column::residual] -
                        row.head<column::curvature>().dot(side.estimate));
  }
  residuals.resize(problem.observations.size());
  return residuals;
}

DopplerSide report_side(const DopplerProblem& problem, const std::vector<bool>& used, const SideFit& side,
                        const calibration::Orbit& orbit, UtcTime reference_time) {
  const LinearFit& fit = side.hypotheses.front().fit;
  const LinearFit::Unknowns& estimate = side.estimate;
  const Vector3 place_m = side.model.moved_m(estimate.tail<2>());
  const Site site = calibration::to_site(place_m);
  DopplerSide report{
      .position = {.lat_deg = site.lat_deg, .lon_deg = site.lon_deg},
      .height_m = side.model.height.mean_m + estimate[column::height] * side.model.height_unit_m,
      .tca = closest_approach(orbit, place_m, reference_time),
      .frequency_hz = side.model.frequency_hz + estimate[column::bias],
      .frequency_sigma_hz = std::sqrt(fit.covariance_with(column::bias)[column::bias]),
      .drift_hz_per_min = estimate[column::drift],
      .iterations = side.iterations,
      .residuals_hz = residuals_hz(problem, side)};
  report.cross_track_deg = calibration::angle_between_deg(place_m, orbit.position_m(report.tca));
  set_errors(problem, side, report.position);
  set_residual_figures(used, report);
  return report;
}

}  // namespace sarlut::locate
