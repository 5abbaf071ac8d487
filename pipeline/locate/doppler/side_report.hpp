#pragma once

#include "pipeline/locate/doppler/side_fit.hpp"
#include "pipeline/locate/results/solution.hpp"

namespace sarlut::locate {

/// Measured less modelled, for all of `problem`, which may hold more observations than were fitted.
[[nodiscard]] std::vector<double> residuals_hz(const DopplerProblem& problem, const SideFit& side);

/// All of a side's figures but its probability. `used` tells which of the observations were fitted.
[[nodiscard]] DopplerSide report_side(const DopplerProblem& problem, const std::vector<bool>& used,
                                      const SideFit& side, const calibration::Orbit& orbit,
                                      UtcTime reference_time);

}  // namespace sarlut::locate
