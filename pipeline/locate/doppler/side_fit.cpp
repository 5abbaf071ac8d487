#include "pipeline/locate/doppler/side_fit.hpp"

#include <Eigen/Geometry>
#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "calibration/earth/light_time.hpp"

namespace sarlut::locate {
namespace {

constexpr double typical_jitter_hz = 0.3;
constexpr Behaviour typical_behaviour = priors::pass_behaviours[0];
constexpr double negligible_log_ratio = 7.0;

Eigen::Vector2d place_step_km(const LinearFit& fit) { return fit.estimate().tail<2>(); }

struct Descent {
  Linearisation model;
  double cost;
  int iterations;
};

/// Gauss-Newton on the place alone, the other unknowns being linear. A step that fails is halved.
Descent descend(const DopplerProblem& problem, const Vector3& start_m, const calibration::Height& height,
                double jitter_hz, const Behaviour& behaviour) {
  constexpr double longest_step_km = 600.0;
  constexpr double shortest_step_km = 0.02;
  constexpr int most_trials = 60;
  const auto fit_at = [&](const Linearisation& model) {
    return LinearFit(NormalEquations(problem, model, jitter_hz), behaviour, problem.allowances);
  };
  Linearisation model(problem, start_m, height);
  LinearFit fit = fit_at(model);
  int iterations = 1;
  double damping = 1.0;
  for (int trial = 0; trial < most_trials; ++trial) {
    Eigen::Vector2d step_km = place_step_km(fit);
    step_km *= damping * std::min(1.0, longest_step_km / step_km.norm());
    if (!(step_km.norm() > shortest_step_km)) {
      break;
    }
    Linearisation next(problem, model.moved_m(step_km), height);
    const LinearFit next_fit = fit_at(next);
    if (next_fit.cost_in_place() < fit.cost_in_place()) {
      model = std::move(next);
      fit = next_fit;
      damping = std::min(1.0, 2.0 * damping);
      ++iterations;
    } else {
      damping /= 2.0;
    }
  }
  return {std::move(model), fit.cost_in_place(), iterations};
}

std::vector<Hypothesis> weigh_hypotheses(const DopplerProblem& problem, const Linearisation& model) {
  std::vector<Hypothesis> hypotheses;
  hypotheses.reserve(priors::beacon_jitter_hz.size() * priors::pass_behaviours.size());
  double best = -std::numeric_limits<double>::infinity();
  for (const priors::Level& jitter : priors::beacon_jitter_hz) {
    const NormalEquations equations(problem, model, jitter.sigma);
    bool worthwhile = false;
    for (Behaviour behaviour : priors::pass_behaviours) {
      // An oscillator that scatters beyond the standard is unlikely to keep to its slope.
      behaviour.drift_hz_per_min = std::max(behaviour.drift_hz_per_min, 0.5 * (jitter.sigma - 1.2));
      const LinearFit fit(equations, behaviour, problem.allowances);
      const double log_weight = fit.log_evidence() + std::log(jitter.share * behaviour.share);
      if (hypotheses.empty() || log_weight > best - negligible_log_ratio) {
        hypotheses.push_back({jitter.sigma, behaviour, fit, log_weight});
        best = std::max(best, log_weight);
        worthwhile = true;
      }
    }
    if (!worthwhile) {
      break;
    }
  }
  std::erase_if(hypotheses,
                [&](const Hypothesis& each) { return each.log_weight < best - negligible_log_ratio; });
  std::iter_swap(hypotheses.begin(), std::ranges::max_element(hypotheses, {}, &Hypothesis::log_weight));
  return hypotheses;
}

/// Refraction and a mountain show a satellite about two degrees below the horizon.
double log_visibility(double lowest_elevation_deg) {
  const double hidden_deg = std::max(-2.0 - lowest_elevation_deg, 0.0);
  return -0.5 * hidden_deg * hidden_deg;
}

/// The scatter of the sent frequencies that a place implies, without light time.
double rough_cost(const DopplerProblem& problem, const Vector3& place_m) {
  const double reference_hz = problem.observations.front().frequency_hz;
  double sum = 0.0;
  double squares = 0.0;
  for (std::size_t row = 0; row < problem.rows(); ++row) {
    const Observation& observation = problem.of_row(row);
    const Vector3 sight = observation.satellite.position_m - place_m;
    const double range_rate = sight.dot(observation.satellite.velocity_m_per_s) / sight.norm();
    const double sent_hz =
        observation.frequency_hz * (1.0 + range_rate / calibration::light_speed_m_per_s) - reference_hz;
    sum += sent_hz;
    squares += sent_hz * sent_hz;
  }
  return squares - sum * sum / static_cast<double>(problem.rows());
}

SideFit weigh_side(const DopplerProblem& problem, const Descent& descent) {
  SideFit side{descent.model, weigh_hypotheses(problem, descent.model), 0.0, descent.iterations};
  const double best = side.hypotheses.front().log_weight;
  double sum = 0.0;
  for (const Hypothesis& hypothesis : side.hypotheses) {
    sum += std::exp(hypothesis.log_weight - best);
  }
  for (Hypothesis& hypothesis : side.hypotheses) {
    hypothesis.probability = std::exp(hypothesis.log_weight - best) / sum;
    side.estimate += hypothesis.probability * hypothesis.fit.estimate();
  }
  side.log_evidence = best + std::log(sum) + log_visibility(side.model.lowest_elevation_deg);
  return side;
}

/// Whether the likeliest hypothesis has its minimum where the linear model holds.
bool is_settled(const SideFit& side) {
  constexpr double linear_reach_km = 1.0;
  return place_step_km(side.hypotheses.front().fit).norm() <= linear_reach_km;
}

/// The ground's height moves the position, and the position decides the ground. So the two take turns, each
/// time with the map read over no wider an area than the fit leaves open.
Descent descend_to_ground(const DopplerProblem& problem, const Vector3& start_m) {
  constexpr int most_turns = 4;
  constexpr calibration::Height anywhere{0.0, 2000.0};
  const Allowances& allowances = problem.allowances;
  Descent descent =
      descend(problem, start_m, allowances.terrain ? anywhere : expected_height(allowances, {}, 0.0),
              typical_jitter_hz, typical_behaviour);
  for (int turn = 0; turn < most_turns && allowances.terrain; ++turn) {
    const Linearisation& model = descent.model;
    const LinearFit fit(NormalEquations(problem, model, typical_jitter_hz), typical_behaviour, allowances);
    const double sigma_km =
        std::hypot(std::sqrt(fit.place_covariance().whole_km2.trace()), along_track_error_km(problem));
    const calibration::Height height = expected_height(allowances, model.site, 2.0 * sigma_km);
    if (std::hypot(height.mean_m - model.height.mean_m, height.sigma_m - model.height.sigma_m) <
        0.2 * height.sigma_m) {
      break;
    }
    const int iterations = descent.iterations;
    descent = descend(problem, model.frame.origin_m, height, typical_jitter_hz, typical_behaviour);
    descent.iterations += iterations - 1;
  }
  return descent;
}

}  // namespace

SideFit fit_side(const DopplerProblem& problem, const Vector3& start_m) {
  const Descent typical = descend_to_ground(problem, start_m);
  SideFit side = weigh_side(problem, typical);
  const Hypothesis likeliest = side.hypotheses.front();
  // From the start again: near the track, two minima that had merged may now stand apart. From so far off,
  // the descent of a fast beacon can stall, so the typical minimum is the second try.
  for (const Vector3& from_m : {start_m, typical.model.frame.origin_m}) {
    if (is_settled(side)) {
      break;
    }
    SideFit other = weigh_side(
        problem, descend(problem, from_m, typical.model.height, likeliest.jitter_hz, likeliest.behaviour));
    other.iterations += typical.iterations;
    if (is_settled(other) || other.log_evidence > side.log_evidence) {
      side = std::move(other);
    }
  }
  side.typical_m = typical.model.frame.origin_m;
  return side;
}

double least_cost(const DopplerProblem& problem, const Linearisation& start) {
  return descend(problem, start.frame.origin_m, start.height, typical_jitter_hz, typical_behaviour).cost;
}

Vector3 first_guess_m(const DopplerProblem& problem) {
  const calibration::State& middle = problem.observations[problem.observations.size() / 2].satellite;
  const Vector3 below = middle.position_m.normalized();
  const Vector3 left = track_normal(middle);
  const Vector3 ahead = left.cross(below);
  Vector3 best_m = calibration::earth_mean_radius_m * below;
  double best_cost = std::numeric_limits<double>::infinity();
  for (int along_deg = -27; along_deg <= 27; along_deg += 3) {
    const double along = along_deg * calibration::radians_per_degree;
    const Vector3 on_track = std::cos(along) * below + std::sin(along) * ahead;
    for (const double tan_across : {0.03, 0.09, 0.17, 0.28, 0.42}) {
      const Vector3 place_m = calibration::earth_mean_radius_m * (on_track + tan_across * left).normalized();
      if (const double cost = rough_cost(problem, place_m); cost < best_cost) {
        best_cost = cost;
        best_m = place_m;
      }
    }
  }
  return best_m;
}

Vector3 mirror_guess_m(const DopplerProblem& problem, const Vector3& place_m) {
  constexpr double clear_of_track_m = 100e3;
  const Vector3 left = track_normal(nearest_state(problem, place_m));
  const double offset_m = left.dot(place_m);
  return place_m -
         (offset_m + std::copysign(std::max(std::abs(offset_m), clear_of_track_m), offset_m)) * left;
}

}  // namespace sarlut::locate
