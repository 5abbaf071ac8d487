#pragma once

#include "pipeline/locate/doppler/doppler_model.hpp"

namespace sarlut::locate {

using Behaviour = priors::PassBehaviour;

using Gram = Eigen::Matrix<double, column::count, column::count>;

/// The weighted products of a linear model's columns, for a beacon with this much jitter.
struct NormalEquations {
  NormalEquations(const DopplerProblem& problem, const Linearisation& model, double jitter_hz);

  Gram gram = Gram::Zero();
  double height_unit_m;
  double log_weight = 0.0;  ///< Of the normal densities' factors.
};

/// Weighted least squares, with the allowances and the behaviour as Gaussian priors.
///
/// Near the ground track the frequency depends on the square of the distance from it, so a linear model would
/// learn nothing about that distance. The fit adds what the second derivative tells.
class LinearFit {
 public:
  using Unknowns = Eigen::Matrix<double, column::curvature, 1>;

  LinearFit(const NormalEquations& equations, const Behaviour& behaviour, const Allowances& allowances);

  /// Chi-squared with the place held where the model was made.
  [[nodiscard]] double cost_in_place() const { return cost_in_place_; }

  /// The likelihood, integrated over all unknowns. The place and the frequency have flat priors.
  [[nodiscard]] double log_evidence() const { return log_evidence_; }

  [[nodiscard]] Unknowns estimate() const;

  /// One column of the unknowns' covariance.
  [[nodiscard]] Unknowns covariance_with(int unknown) const;

  struct PlaceCovariance {
    Eigen::Matrix2d whole_km2;     ///< Along and across.
    Eigen::Matrix2d measured_km2;  ///< Without the allowances' share.
  };
  [[nodiscard]] PlaceCovariance place_covariance() const;

 private:
  static constexpr int leading = column::across;  // The unknowns before it are eliminated first.
  using Leading = Eigen::Matrix<double, leading, 1>;

  [[nodiscard]] Unknowns back_substitute(Leading reduced, double across) const;

  Gram factor_;  // Below the diagonal: the Cholesky factor's leading columns, then the Schur complement.
  double across_information_ = 0.0;
  double cost_in_place_ = 0.0;
  double log_evidence_ = 0.0;
  bool moving_ = false;
};

}  // namespace sarlut::locate
