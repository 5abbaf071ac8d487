#pragma once

#include <span>
#include <vector>

// Measurements of a strong beacon's own signal. Unlike the receivers, these assume none of its tolerances.
namespace sarlut::dsp::signal_check {

/// A measured value, and the range that holds the true one at least 95 times in 100.
struct Estimate {
  double value = 0.0;
  double least = 0.0;
  double most = 0.0;

  [[nodiscard]] static Estimate with_sigma(double value, double sigma) {
    return {value, value - 2.0 * sigma, value + 2.0 * sigma};
  }
  [[nodiscard]] double uncertainty() const;
  /// With room for an error that the samples do not show.
  [[nodiscard]] Estimate widened(double error) const { return {value, least - error, most + error}; }
  [[nodiscard]] Estimate magnitude() const;
};

/// From the value for all the data, and the values with each part of it left out in turn: the jackknife.
[[nodiscard]] Estimate jackknife(double whole, std::span<const double> with_one_left_out);

struct Observation {
  std::vector<double> terms;
  double value = 0.0;
  double weight = 1.0;
};

struct LinearFit {
  std::vector<double> coefficients;
  std::vector<double> sigmas;
  std::vector<double> residuals;
  double variance = 0.0;  ///< Of an observation of weight 1.

  [[nodiscard]] Estimate estimate(std::size_t term) const {
    return Estimate::with_sigma(coefficients[term], sigmas[term]);
  }
};

/// Weighted least squares, for more observations than terms, in order of time. Where the residuals wander
/// together, as an oscillator makes them, the sigmas grow to match.
[[nodiscard]] LinearFit fit_linear(std::span<const Observation> observations);

}  // namespace sarlut::dsp::signal_check
