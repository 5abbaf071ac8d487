#include "pipeline/locate/doppler/doppler.hpp"

#include <algorithm>
#include <cmath>

#include "calibration/earth/light_time.hpp"
#include "pipeline/locate/doppler/side_report.hpp"

namespace sarlut::locate {
namespace {

constexpr std::size_t most_outliers = 3;
constexpr std::size_t fewest_after_rejection = 4;

/// Both sides' fits to some of the observations.
struct PassFit {
  std::vector<bool> used;
  std::array<SideFit, 2> sides;  // The likelier first.
};

DopplerProblem subset(const DopplerProblem& whole, const std::vector<bool>& used) {
  DopplerProblem part{.allowances = whole.allowances, .orbit = whole.orbit, .distant = whole.distant};
  for (std::size_t index = 0; index < used.size(); ++index) {
    if (used[index]) {
      part.observations.push_back(whole.observations[index]);
    }
  }
  return part;
}

PassFit fit_pass(const DopplerProblem& whole, const std::vector<bool>& used) {
  const DopplerProblem problem = subset(whole, used);
  SideFit first = fit_side(problem, first_guess_m(problem));
  SideFit second = fit_side(problem, mirror_guess_m(problem, first.typical_m));
  if (second.log_evidence > first.log_evidence) {
    std::swap(first, second);
  }
  return {used, {std::move(first), std::move(second)}};
}

/// The evidence for all observations, an outlier's size being equally likely in each decade from 1 Hz to 10
/// kHz.
double log_evidence_with_outliers(const DopplerProblem& whole, const PassFit& fit) {
  const std::vector<double> residuals = residuals_hz(whole, fit.sides[0]);
  double log_evidence = fit.sides[0].log_evidence;
  for (std::size_t index = 0; index < residuals.size(); ++index) {
    if (!fit.used[index]) {
      log_evidence += std::log(priors::wild_frequency_share /
                               (2.0 * std::log(1e4) * std::max(std::abs(residuals[index]), 1.0)));
    }
  }
  return log_evidence;
}

/// `used` without the observation whose absence helps most.
std::vector<bool> without_worst(const DopplerProblem& whole, const PassFit& fit) {
  std::vector<bool> best;
  double best_cost = 0.0;
  for (std::size_t index = 0; index < fit.used.size(); ++index) {
    if (fit.used[index]) {
      std::vector<bool> used = fit.used;
      used[index] = false;
      const DopplerProblem problem = subset(whole, used);
      const double cost =
          std::min(least_cost(problem, fit.sides[0].model), least_cost(problem, fit.sides[1].model));
      if (best.empty() || cost < best_cost) {
        best = used;
        best_cost = cost;
      }
    }
  }
  return best;
}

/// Drops observations one by one while the scatter is suspect, and keeps the stage with the most evidence.
/// Going on past a stage that gains nothing finds outliers that hide each other.
PassFit fit_without_outliers(const DopplerProblem& whole) {
  constexpr double suspect_jitter_hz = 0.5;
  const std::size_t count = whole.observations.size();
  PassFit latest = fit_pass(whole, std::vector<bool>(count, true));
  PassFit best = latest;
  for (std::size_t dropped = 1; dropped <= most_outliers && count >= fewest_after_rejection + dropped &&
                                latest.sides[0].hypotheses.front().jitter_hz >= suspect_jitter_hz;
       ++dropped) {
    latest = fit_pass(whole, without_worst(whole, latest));
    if (log_evidence_with_outliers(whole, latest) > log_evidence_with_outliers(whole, best)) {
      best = latest;
    }
  }
  return best;
}

/// False for frequencies that are no Doppler curve of this pass, such as constant or rising ones.
bool explains_pass(const DopplerProblem& whole, const PassFit& fit) {
  constexpr double deepest_elevation_deg = -6.0;
  constexpr double largest_residual_hz = 500.0;
  const std::vector<double> residuals = residuals_hz(subset(whole, fit.used), fit.sides[0]);
  return fit.sides[0].model.lowest_elevation_deg > deepest_elevation_deg &&
         std::isfinite(fit.sides[1].log_evidence) &&
         std::ranges::all_of(residuals, [](double hz) { return std::abs(hz) < largest_residual_hz; });
}

/// Within the range that SIT 125 can carry, which also keeps a fault in the model from ruling a side out.
double probability_of_first(const PassFit& fit) {
  return std::min(1.0 / (1.0 + std::exp(fit.sides[1].log_evidence - fit.sides[0].log_evidence)), 0.99);
}

int window_factor(const DopplerProblem& fitted, double tca_minutes) {
  const double first = fitted.observations.front().minutes;
  const double last = fitted.observations.back().minutes;
  return static_cast<int>(std::min(9.0, std::abs(2.0 * tca_minutes - first - last) / (last - first)));
}

}  // namespace

std::optional<DopplerSolution> locate_by_doppler(std::span<const Foa> measurements,
                                                 const calibration::Orbit& orbit,
                                                 const Allowances& allowances,
                                                 const std::optional<GeoFoa>& distant) {
  const auto sound = [](const Foa& each) {
    return std::isfinite(each.frequency_hz + each.sigma_hz) && each.frequency_hz > 0.0;
  };
  if (measurements.size() + (distant ? 1 : 0) < fewest_doppler_measurements ||
      measurements.back().time <= measurements.front().time || !std::ranges::all_of(measurements, sound)) {
    return std::nullopt;
  }
  const UtcTime middle =
      measurements.front().time + (measurements.back().time - measurements.front().time) / 2;
  const auto minutes_at = [&](UtcTime time) { return seconds_between(middle, time) / 60.0; };
  DopplerProblem whole{.allowances = allowances, .orbit = orbit.uncertainty(middle)};
  whole.allowances.speed_m_per_s =
      std::max(allowances.speed_m_per_s, 1e-3);  // It is the unit of a moving beacon's speed.
  // The model is linear in the beacon's speed, and misses a term in its square over the satellite's.
  constexpr double hz_per_squared_speed = 2e-4;
  const double unmodelled_hz = hz_per_squared_speed * std::pow(allowances.speed_m_per_s, 2);
  for (const Foa& each : measurements) {
    whole.observations.push_back({minutes_at(each.time), each.frequency_hz,
                                  std::hypot(each.sigma_hz, unmodelled_hz), orbit.state(each.time)});
  }
  if (distant) {
    const Foa& value = distant->value;
    whole.distant = {minutes_at(value.time), value.frequency_hz, value.sigma_hz,
                     distant->orbit->state(value.time)};
  }
  const PassFit fit = fit_without_outliers(whole);
  if (!explains_pass(whole, fit)) {
    return std::nullopt;
  }
  DopplerSolution solution{.sides = {report_side(whole, fit.used, fit.sides[0], orbit, middle),
                                     report_side(whole, fit.used, fit.sides[1], orbit, middle)},
                           .used = fit.used,
                           .reference_time = middle,
                           .jitter_hz = fit.sides[0].hypotheses.front().jitter_hz,
                           .orbit_error_km = along_track_error_km(whole)};
  solution.window_factor = window_factor(subset(whole, fit.used), minutes_at(solution.sides[0].tca));
  solution.sides[0].position.probability = probability_of_first(fit);
  solution.sides[1].position.probability = 1.0 - probability_of_first(fit);
  return solution;
}

double modelled_frequency_hz(const DopplerSolution& solution, UtcTime time,
                             const calibration::State& satellite) {
  const DopplerSide& side = solution.sides[0];
  const Vector3 place_m =
      calibration::to_earth_fixed({side.position.lat_deg, side.position.lon_deg, side.height_m});
  const double minutes = seconds_between(solution.reference_time, time) / 60.0;
  return calibration::uplink(place_m, satellite)
      .received_hz(side.frequency_hz + side.drift_hz_per_min * minutes);
}

}  // namespace sarlut::locate
