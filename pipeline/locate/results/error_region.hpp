#pragma once

#include <Eigen/Core>
#include <span>

#include "pipeline/locate/results/solution.hpp"

namespace sarlut::locate {

/// A part of a mixture of Gaussian position errors. The weights add up to 1.
struct ErrorComponent {
  double weight = 1.0;
  Eigen::Matrix2d east_north_km2;
};

/// The ellipse that holds half of the mixture, shaped like its weightiest part.
[[nodiscard]] Ellipse median_ellipse(std::span<const ErrorComponent> mixture);

/// The radius of the circle that holds 95 % of the mixture.
[[nodiscard]] double radius_95_km(std::span<const ErrorComponent> mixture);

/// Allows for an error of about `miss_km`, in any direction, that the fit did not know of. The confidence
/// factor falls by at least one.
void widen(Position& position, double miss_km);

/// 4, 3 or 2 for a 95 % radius of up to 5, 20 or 50 nautical miles, and 1 beyond (MCA 64-3, 4.6.1.4).
[[nodiscard]] int confidence_factor(double radius_km);

}  // namespace sarlut::locate
