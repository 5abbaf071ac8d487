#pragma once

#include <array>
#include <optional>

#include "calibration/orbits/sgp4/elements.hpp"

/// What the Earth's zonal harmonics do to an orbit.
namespace sarlut::calibration::sgp4 {

/// Element sets give Kozai's mean motion; the theory works with Brouwer's.
[[nodiscard]] double brouwer_mean_motion(const Elements& kozai);

/// The node's rate to first order in J2.
[[nodiscard]] double first_order_node_rate(const Elements& mean);

/// From J2 and J4. The anomaly's rate includes the mean motion.
[[nodiscard]] Elements secular_rates(const Elements& mean);

/// Adds the periodic terms of J2 and J3. Empty if the elements no longer describe an orbit above the ground.
[[nodiscard]] std::optional<std::array<double, 3>> osculating_position(const Elements& mean, double axis);

}  // namespace sarlut::calibration::sgp4
