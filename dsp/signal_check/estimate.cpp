#include "dsp/signal_check/estimate.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <numeric>

namespace sarlut::dsp::signal_check {
namespace {

/// How much more the sums of neighbouring residuals scatter than independent ones would.
double wander_factor(std::span<const Observation> observations, const LinearFit& fit) {
  const std::size_t block = std::max<std::size_t>(observations.size() / 20, 1);
  double squares = 0.0;
  std::size_t blocks = 0;
  for (std::size_t first = 0; first + block <= observations.size(); first += block, ++blocks) {
    double sum = 0.0;
    double weight = 0.0;
    for (std::size_t index = first; index < first + block; ++index) {
      sum += observations[index].weight * fit.residuals[index];
      weight += observations[index].weight;
    }
    squares += sum * sum / weight;
  }
  const double freedom = std::max(1.0 * blocks - fit.coefficients.size(), 1.0);
  return std::max(squares / freedom / fit.variance, 1.0);
}

}  // namespace

double Estimate::uncertainty() const { return std::max(value - least, most - value); }

Estimate Estimate::magnitude() const {
  return {std::abs(value), std::max({least, -most, 0.0}), std::max(most, -least)};
}

Estimate jackknife(double whole, std::span<const double> with_one_left_out) {
  const auto parts = static_cast<double>(with_one_left_out.size());
  const double mean = std::reduce(with_one_left_out.begin(), with_one_left_out.end()) / parts;
  double squares = 0.0;
  for (const double value : with_one_left_out) {
    squares += (value - mean) * (value - mean);
  }
  const double few_parts = 1.0 + 1.5 / (parts - 1.0);  // Student's t over 2, near enough from 8 parts on.
  return Estimate::with_sigma(whole, few_parts * std::sqrt(squares * (parts - 1.0) / parts));
}

LinearFit fit_linear(std::span<const Observation> observations) {
  const auto count = std::ssize(observations.front().terms);
  const auto terms_of = [count](const Observation& one) {
    return Eigen::Map<const Eigen::VectorXd>(one.terms.data(), count);
  };
  Eigen::MatrixXd normal = Eigen::MatrixXd::Zero(count, count);
  Eigen::VectorXd moments = Eigen::VectorXd::Zero(count);
  for (const Observation& one : observations) {
    normal += one.weight * terms_of(one).lazyProduct(terms_of(one).transpose());
    moments += one.weight * one.value * terms_of(one);
  }
  const Eigen::LDLT<Eigen::MatrixXd> solver(normal);
  const Eigen::VectorXd solution = solver.solve(moments);
  LinearFit fit{.coefficients = {solution.begin(), solution.end()}, .variance = 1e-30};
  for (const Observation& one : observations) {
    const double residual = fit.residuals.emplace_back(one.value - terms_of(one).dot(solution));
    fit.variance += one.weight * residual * residual / static_cast<double>(std::ssize(observations) - count);
  }
  const double variance = fit.variance * wander_factor(observations, fit);
  for (Eigen::Index term = 0; term < count; ++term) {
    const Eigen::VectorXd column = solver.solve(Eigen::VectorXd(Eigen::VectorXd::Unit(count, term)));
    fit.sigmas.push_back(std::sqrt(variance * column[term]));
  }
  return fit;
}

}  // namespace sarlut::dsp::signal_check
