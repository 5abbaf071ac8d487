#include "dsp/spread/trend.hpp"

#include <Eigen/Cholesky>
#include <cmath>
#include <numeric>

namespace sarlut::dsp::spread {
namespace {

constexpr int trend_orders = 6;
using TrendVector = Eigen::Matrix<double, trend_orders, 1>;
using TrendMatrix = Eigen::Matrix<double, trend_orders, trend_orders>;

/// Noise alone passes each threshold about once in a thousand bursts.
constexpr double wander_chi_square = 16.3;
constexpr double contradiction_sigmas = 3.3;

TrendVector legendre_polynomials(double position) {
  TrendVector values;
  values[0] = 1.0;
  values[1] = position;
  for (int n = 2; n < trend_orders; ++n) {
    values[n] = ((2 * n - 1) * position * values[n - 1] - (n - 1) * values[n - 2]) / n;
  }
  return values;
}

/// How a random walk's variance is shared among the Legendre terms.
double walk_share(int order) { return 1.0 / ((2 * order - 1) * (2 * order + 3)); }

/// The size of the random walk that explains the three terms above the parabola, or 0 if noise does.
double walk_variance(double chi_square, double total_weight) {
  if (chi_square < wander_chi_square) {
    return 0.0;
  }
  double chi_square_per_unit = 0.0;
  for (int order = 3; order < trend_orders; ++order) {
    chi_square_per_unit += walk_share(order) * total_weight / (2 * order + 1);
  }
  return (chi_square - 3) / chi_square_per_unit;
}

}  // namespace

double Trend::sum(const Terms& factors) const {
  return std::inner_product(terms.begin(), terms.end(), factors.begin(), 0.0);
}

double Trend::sigma(const Terms& factors) const {
  double variance = 0.0;
  for (std::size_t row = 0; row < factors.size(); ++row) {
    variance +=
        factors[row] * std::inner_product(factors.begin(), factors.end(), covariance[row].begin(), 0.0);
  }
  return std::sqrt(std::max(variance, 0.0));
}

Trend fit_trend(const PairValues& values, const PairValues& weights, double expected_bend,
                double expected_bend_sigma) {
  const double total_weight = std::accumulate(weights.begin(), weights.end(), 0.0);
  // The diagonal keeps the equations solvable when most of the burst was lost.
  TrendMatrix normal = TrendMatrix::Identity() * (1e-12 * total_weight + 1e-12);
  TrendVector projection = TrendVector::Zero();
  for (std::size_t pair = 0; pair < pair_count; ++pair) {
    const TrendVector basis = legendre_polynomials(position_of(pair));
    normal += weights[pair] * basis * basis.transpose();
    projection += weights[pair] * values[pair] * basis;
  }
  // The leading block of a Cholesky factor is the factor of the parabola's own equations.
  const TrendMatrix whitening = normal.llt().matrixL().solve(TrendMatrix::Identity());
  const TrendVector whitened = whitening * projection;
  const Eigen::Matrix3d root = whitening.topLeftCorner<3, 3>().transpose();
  Eigen::Vector3d terms = root * whitened.head<3>();
  Eigen::Matrix3d covariance = root * root.transpose();

  const double walk = walk_variance(whitened.tail<3>().squaredNorm(), total_weight);
  covariance(1, 1) += walk * walk_share(1);
  covariance(2, 2) += walk * walk_share(2);

  const double surprise = expected_bend - terms[2];
  const double surprise_variance = covariance(2, 2) + expected_bend_sigma * expected_bend_sigma;
  if (std::abs(surprise) < contradiction_sigmas * std::sqrt(surprise_variance)) {
    const Eigen::Vector3d coupling = covariance.col(2);
    terms += coupling * (surprise / surprise_variance);
    covariance -= coupling * coupling.transpose() / surprise_variance;
  }
  Trend trend;
  for (int row = 0; row < 3; ++row) {
    trend.terms[row] = terms[row];
    trend.covariance[row] = {covariance(row, 0), covariance(row, 1), covariance(row, 2)};
  }
  return trend;
}

}  // namespace sarlut::dsp::spread
