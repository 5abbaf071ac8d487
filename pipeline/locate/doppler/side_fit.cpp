#include "pipeline/locate/doppler/side_fit.hpp"

#include <Eigen/Geometry>
#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "calibration/earth/light_time.hpp"

namespace sarlut::locate {
namespace {

// C/S T.001 allows a slope of 0.4 Hz a minute and 1.2 Hz of scatter about it. Most beacons do better. A few
// do much worse, such as one that is still warming up, and a few are on the move.
struct BehaviourPrior {
  Behaviour behaviour;
  double share;
};
constexpr std::array<BehaviourPrior, 5> behaviour_priors{{
    {{0.15, 0.0}, 0.705},   // Steady.
    {{0.5, 0.0}, 0.25},     // At the limit.
    {{5.0, 0.0}, 0.02},     // Warming up.
    {{0.3, 5.0}, 0.02},     // On a vessel under way.
    {{0.5, 100.0}, 0.005},  // In flight.
}};

struct JitterPrior {
  double jitter_hz;
  double share;
};
constexpr std::array<JitterPrior, 13> jitter_priors{{{0.03, 0.05},
                                                     {0.06, 0.10},
                                                     {0.1, 0.17},
                                                     {0.17, 0.22},
                                                     {0.3, 0.20},
                                                     {0.5, 0.12},
                                                     {0.9, 0.08},
                                                     {1.6, 0.035},
                                                     {3.0, 0.015},
                                                     {6.0, 0.005},
                                                     {15.0, 0.003},
                                                     {50.0, 0.001},
                                                     {200.0, 0.001}}};

constexpr double typical_jitter_hz = 0.3;
constexpr Behaviour typical_behaviour = behaviour_priors[0].behaviour;
constexpr double negligible_log_ratio = 7.0;

Eigen::Vector2d place_step_km(const LinearFit& fit) { return fit.estimate().tail<2>(); }

struct Descent {
  Linearisation model;
  double cost;
  int iterations;
};

/// Gauss-Newton on the place alone, the other unknowns being linear. A step that fails is halved.
Descent descend(const DopplerProblem& problem, const Vector3& start_m, double jitter_hz,
                const Behaviour& behaviour) {
  constexpr double longest_step_km = 600.0;
  constexpr double shortest_step_km = 0.02;
  constexpr int most_trials = 60;
  const auto fit_at = [&](const Linearisation& model) {
    return LinearFit(NormalEquations(problem, model, jitter_hz), behaviour, problem.allowances);
  };
  Linearisation model(problem, start_m);
  LinearFit fit = fit_at(model);
  int iterations = 1;
  double damping = 1.0;
  for (int trial = 0; trial < most_trials; ++trial) {
    Eigen::Vector2d step_km = place_step_km(fit);
    step_km *= damping * std::min(1.0, longest_step_km / step_km.norm());
    if (!(step_km.norm() > shortest_step_km)) {
      break;
    }
    Linearisation next(problem, model.moved_m(step_km));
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
  hypotheses.reserve(jitter_priors.size() * behaviour_priors.size());
  double best = -std::numeric_limits<double>::infinity();
  for (const JitterPrior& jitter : jitter_priors) {
    const NormalEquations equations(problem, model, jitter.jitter_hz);
    bool worthwhile = false;
    for (const BehaviourPrior& prior : behaviour_priors) {
      // An oscillator that scatters beyond the standard is unlikely to keep to its slope.
      Behaviour behaviour = prior.behaviour;
      behaviour.drift_hz_per_min = std::max(behaviour.drift_hz_per_min, 0.5 * (jitter.jitter_hz - 1.2));
      const LinearFit fit(equations, behaviour, problem.allowances);
      const double log_weight = fit.log_evidence() + std::log(jitter.share * prior.share);
      if (hypotheses.empty() || log_weight > best - negligible_log_ratio) {
        hypotheses.push_back({jitter.jitter_hz, behaviour, fit, log_weight});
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

}  // namespace

SideFit fit_side(const DopplerProblem& problem, const Vector3& start_m) {
  const Descent typical = descend(problem, start_m, typical_jitter_hz, typical_behaviour);
  SideFit side = weigh_side(problem, typical);
  const Hypothesis likeliest = side.hypotheses.front();
  // From the start again: near the track, two minima that had merged may now stand apart. From so far off,
  // the descent of a fast beacon can stall, so the typical minimum is the second try.
  for (const Vector3& from_m : {start_m, typical.model.frame.origin_m}) {
    if (is_settled(side)) {
      break;
    }
    SideFit other = weigh_side(problem, descend(problem, from_m, likeliest.jitter_hz, likeliest.behaviour));
    other.iterations += typical.iterations;
    if (is_settled(other) || other.log_evidence > side.log_evidence) {
      side = std::move(other);
    }
  }
  side.typical_m = typical.model.frame.origin_m;
  return side;
}

double least_cost(const DopplerProblem& problem, const Vector3& start_m) {
  return descend(problem, start_m, typical_jitter_hz, typical_behaviour).cost;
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
