#pragma once

#include <vector>

#include "pipeline/locate/doppler/linear_fit.hpp"

namespace sarlut::locate {

/// The fit under one assumption about the beacon.
struct Hypothesis {
  double jitter_hz = 0.0;
  Behaviour behaviour;
  LinearFit fit;
  double log_weight = 0.0;   ///< Prior times evidence.
  double probability = 0.0;  ///< Among the hypotheses of its side.
};

/// One minimum of the cost, with the fits around it.
struct SideFit {
  Linearisation model;
  std::vector<Hypothesis> hypotheses;  ///< The likeliest first; negligible ones are left out.
  double log_evidence = 0.0;           ///< Of all together.
  int iterations = 0;
  LinearFit::Unknowns estimate = LinearFit::Unknowns::Zero();  ///< The mean over the hypotheses.
  Vector3 typical_m = Vector3::Zero();                         ///< Where a typical beacon would be.
};

/// Finds the minimum of the cost below `start_m` by Gauss-Newton. Around it, fits each assumption of how
/// much the beacon jitters, drifts and moves, and weighs them by their evidence.
[[nodiscard]] SideFit fit_side(const DopplerProblem& problem, const Vector3& start_m);

/// Chi-squared for a typical beacon at the minimum below `start`.
[[nodiscard]] double least_cost(const DopplerProblem& problem, const Linearisation& start);

/// The best point of a coarse grid to the left of the ground track.
[[nodiscard]] Vector3 first_guess_m(const DopplerProblem& problem);

/// A start from which the descent finds the minimum on the other side of the track, if there is one.
[[nodiscard]] Vector3 mirror_guess_m(const DopplerProblem& problem, const Vector3& place_m);

}  // namespace sarlut::locate
