#include "pipeline/locate/doppler/linear_fit.hpp"

#include <algorithm>
#include <cmath>

namespace sarlut::locate {
namespace {

/// No beacon in view is further than this from a guess. It keeps a hopeless geometry's equations regular.
constexpr double widest_place_sigma_km = 3000.0;

/// Cholesky's elimination of the first `columns` unknowns. Returns the product of the pivots' roots.
double eliminate(Gram& matrix, int columns) {
  double product = 1.0;
  for (int pivot = 0; pivot < columns; ++pivot) {
    const double root = std::sqrt(std::max(matrix(pivot, pivot), 1e-12));
    product *= root;
    matrix.col(pivot) *= 1.0 / root;
    matrix(pivot, pivot) = root;
    for (int later = pivot + 1; later < column::count; ++later) {
      matrix.col(later) -= matrix(later, pivot) * matrix.col(pivot);
    }
  }
  return product;
}

}  // namespace

NormalEquations::NormalEquations(const DopplerProblem& problem, const Linearisation& model, double jitter_hz)
    : height_unit_m(model.height_unit_m) {
  for (std::size_t index = 0; index < model.rows.size(); ++index) {
    const double sigma_hz = problem.of_row(index).sigma_hz;
    const double weight = 1.0 / (sigma_hz * sigma_hz + jitter_hz * jitter_hz);
    const auto& row = model.rows[index];
    for (int unknown = 0; unknown < column::count; ++unknown) {
      gram.col(unknown) += (weight * row[unknown]) * row;
    }
    log_weight += 0.5 * std::log(weight / (2.0 * std::numbers::pi));
  }
}

LinearFit::LinearFit(const NormalEquations& equations, const Behaviour& behaviour,
                     const Allowances& allowances)
    : factor_(equations.gram), moving_(behaviour.speed_m_per_s > 0.0) {
  const double speed_sigma = 1.0 + behaviour.speed_m_per_s / allowances.speed_m_per_s;
  const double drift_sigma = std::hypot(behaviour.drift_hz_per_min, allowances.drift_hz_per_min);
  const double height_sigma = std::hypot(1.0, behaviour.height_m / equations.height_unit_m);
  factor_(column::height, column::height) += 1.0 / (height_sigma * height_sigma);
  factor_.diagonal().segment<3>(column::ionosphere).array() += 1.0;
  factor_.diagonal().segment<2>(column::speed_along).array() += 1.0 / (speed_sigma * speed_sigma);
  factor_(column::drift, column::drift) += 1.0 / (drift_sigma * drift_sigma);
  factor_.diagonal().segment<2>(column::along).array() +=
      1.0 / (widest_place_sigma_km * widest_place_sigma_km);
  const double roots = eliminate(factor_, leading);

  // The second derivative alone raises chi-squared by one at a distance of sqrt(2 / its weighted norm).
  across_information_ = std::max(factor_(column::across, column::across), 1e-12) +
                        0.5 * std::sqrt(std::max(factor_(column::curvature, column::curvature), 0.0));
  const double left = factor_(column::residual, column::residual);
  const double along_gain = factor_(column::residual, column::along);
  const double across_gain = factor_(column::residual, column::across);
  cost_in_place_ = left + along_gain * along_gain;
  log_evidence_ = equations.log_weight - 0.5 * (left - across_gain * across_gain / across_information_) -
                  std::log(roots * std::sqrt(across_information_) * height_sigma * speed_sigma * speed_sigma *
                           drift_sigma);
}

LinearFit::Unknowns LinearFit::back_substitute(Leading reduced, double across) const {
  reduced -= across * factor_.row(column::across).head<leading>().transpose();
  Unknowns solution;
  solution << factor_.topLeftCorner<leading, leading>().triangularView<Eigen::Lower>().transpose().solve(
      reduced),
      across;
  return solution;
}

LinearFit::Unknowns LinearFit::estimate() const {
  return back_substitute(factor_.row(column::residual).head<leading>().transpose(),
                         factor_(column::residual, column::across) / across_information_);
}

LinearFit::Unknowns LinearFit::covariance_with(int unknown) const {
  const Unknowns unit = Unknowns::Unit(unknown);
  Leading reduced = unit.head<leading>();
  for (int row = 0; row < leading; ++row) {
    reduced[row] = (reduced[row] - factor_.row(row).head(row).dot(reduced.head(row))) / factor_(row, row);
  }
  const double across = unit[column::across] - factor_.row(column::across).head<leading>().dot(reduced);
  return back_substitute(reduced, across / across_information_);
}

LinearFit::PlaceCovariance LinearFit::place_covariance() const {
  Eigen::Matrix<double, column::curvature, 2> columns;
  columns << covariance_with(column::along), covariance_with(column::across);
  PlaceCovariance covariance{columns.bottomRows<2>(), columns.bottomRows<2>()};
  // An allowance has unit variance, so its covariance with the place is also the error that it leaves there.
  // That does not hold for what a behaviour has widened.
  for (int allowance = moving_ ? column::ionosphere : column::height;
       allowance < (moving_ ? column::speed_along : column::drift); ++allowance) {
    covariance.measured_km2 -= columns.row(allowance).transpose() * columns.row(allowance);
  }
  return covariance;
}

}  // namespace sarlut::locate
