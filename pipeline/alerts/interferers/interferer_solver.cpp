#include "pipeline/alerts/interferers/interferer_solver.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "calibration/base/statistics.hpp"

namespace sarlut::alerts {
namespace {

constexpr double shortest_series_s = 120.0;
constexpr double least_fall_hz = 1000.0;
/// About as many as a beacon has bursts. More would mostly repeat the same wander.
constexpr std::size_t points_of_series = 20;

/// The fit absorbs the slow part of a random walk, which moves the position as much as white noise of this
/// many times the residuals would.
constexpr double wander_to_residual = 5.0;

/// A spur stands still, or, where the phase of a downlink was taken, moves as far as that carrier does.
bool falls_like_doppler(const CarrierSeries& series) {
  const beacon::Burst& first = series.front();
  const beacon::Burst& last = series.back();
  const double fall_hz = first.frequency_hz.value_or(0.0) - last.frequency_hz.value_or(0.0);
  const double carrier_move_hz =
      first.downlink && last.downlink
          ? std::abs(first.downlink->carrier_offset_hz - last.downlink->carrier_offset_hz)
          : 0.0;
  return series.size() >= points_of_series && seconds_between(first.time, last.time) >= shortest_series_s &&
         fall_hz >= least_fall_hz && std::abs(fall_hz - carrier_move_hz) > 100.0 + 0.01 * fall_hz;
}

/// The least disturbed detection of each part of the series, credited with no more than its part's usual
/// precision.
BeaconEvent thinned(const CarrierSeries& series, double wander_hz) {
  const auto sigma_hz = [](const beacon::Burst& burst) { return burst.frequency_sigma_hz; };
  BeaconEvent event;
  for (std::size_t part = 0; part < points_of_series; ++part) {
    const std::span detections(series.begin() + part * series.size() / points_of_series,
                               series.begin() + (part + 1) * series.size() / points_of_series);
    beacon::Burst point =
        *std::ranges::min_element(detections, {}, [&](const beacon::Burst& each) { return sigma_hz(each); });
    point.frequency_sigma_hz = std::max(median(detections, sigma_hz), wander_hz);
    event.add(std::move(point));
  }
  return event;
}

/// The scatter of the points about a straight line.
double bend_hz(const std::vector<locate::DopplerPoint>& points) {
  std::vector<std::pair<double, double>> curve;
  curve.reserve(points.size());
  for (const locate::DopplerPoint& point : points) {
    curve.emplace_back(seconds_between(points[0].time, point.time), point.frequency_hz);
  }
  return std::sqrt(LineFit(curve).residual_squares / static_cast<double>(curve.size()));
}

/// The fit must explain the curve's bend. A spur that settles as it warms up is much like the tail of a pass,
/// so a tail must fit far better.
bool is_doppler_curve(const locate::DopplerDetails& fit) {
  constexpr double best_residual_hz = 0.1;
  return bend_hz(fit.points) >
         (fit.window_factor == 0 ? 20.0 : 500.0) * std::max(fit.residual_sigma_hz, best_residual_hz);
}

}  // namespace

std::optional<locate::Interferer> locate_interferer(const CarrierSeries& series, PassCalibrator& calibrator,
                                                    Context& context) {
  if (!falls_like_doppler(series)) {
    return std::nullopt;
  }
  locate::Allowances allowances = context.station.allowances;
  allowances.drift_hz_per_min = priors::interferer_drift_hz_per_min;
  auto pass = solve_pass(calibrator.correct(thinned(series, 0.0)), allowances, context);
  if (!pass || !is_doppler_curve(*pass->location.doppler)) {
    return std::nullopt;
  }
  const double residual_hz = pass->location.doppler->residual_sigma_hz;
  const double noise_hz = median(series, [](const beacon::Burst& burst) { return burst.frequency_sigma_hz; });
  if (residual_hz > 1.5 * noise_hz) {
    pass = solve_pass(calibrator.correct(thinned(series, wander_to_residual * residual_hz)), allowances,
                      context);
  }
  if (!pass) {
    return std::nullopt;
  }
  const locate::DopplerDetails& fit = *pass->location.doppler;
  return locate::Interferer{
      .frequency_hz = fit.frequency_hz,
      .positions = pass->location.positions,
      .first_heard = series.front().time,
      .last_heard = series.back().time,
      .tca = fit.tca,
      .norad_id = fit.norad_id,
      .channel = fit.channel,
      .cn0_dbhz = median(series, [](const beacon::Burst& burst) { return burst.cn0_dbhz.value_or(0.0); }),
      .drift_hz_per_min = fit.drift_hz_per_min,
      .residual_sigma_hz = fit.residual_sigma_hz,
      .doubts = pass->location.doubts};
}

}  // namespace sarlut::alerts
