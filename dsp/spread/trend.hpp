#pragma once

#include <array>

#include "dsp/spread/signal.hpp"

namespace sarlut::dsp::spread {

/// A parabola over a burst, in Legendre polynomials of `position_of`: their errors are nearly independent.
struct Trend {
  using Terms = std::array<double, 3>;
  Terms terms{};  ///< The mean, the slope and the bend.
  std::array<Terms, 3> covariance{};

  /// The factors of the terms in the value, and in its derivative, at a position.
  [[nodiscard]] static Terms value_at(double position) {
    return {1, position, 1.5 * position * position - 0.5};
  }
  [[nodiscard]] static Terms derivative_at(double position) { return {0, 1, 3 * position}; }

  [[nodiscard]] double sum(const Terms& factors) const;
  [[nodiscard]] double sigma(const Terms& factors) const;
};

using PairValues = std::array<double, pair_count>;

/// Weighted least squares, with `weights` the inverse variances. Values that wander more than those allow
/// are taken as a random walk, which widens the covariance. The bend is drawn towards the expected one,
/// unless the values clearly contradict it.
[[nodiscard]] Trend fit_trend(const PairValues& values, const PairValues& weights, double expected_bend,
                              double expected_bend_sigma);

}  // namespace sarlut::dsp::spread
