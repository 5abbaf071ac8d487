#pragma once

#include <optional>

#include "calibration/terrain/terrain.hpp"
#include "pipeline/locate/arrival/model.hpp"

namespace sarlut::locate {

/// One explanation of the measurements: a motion, and at most one outlier.
struct Explanation {
  double weight = 0.0;
  bool moving = false;
  BeaconState state;
  Eigen::Matrix2d east_north_km2;
  double chi_squared = 0.0;
  Eigen::Index outlier = -1;  ///< The outlier's row in the model, or -1 for none.
  double outlier_size = 0.0;
};

/// The explanations that are worth keeping, weightiest first. Their weights add up to 1.
struct Mixture {
  std::vector<Explanation> parts;  ///< Empty if the arithmetic broke down.
  double log_evidence = 0.0;
};

/// Fits every motion, from a start within some tens of kilometres, and weighs each by its evidence.
[[nodiscard]] Mixture explain(const ArrivalModel& model, const BeaconState& start,
                              const calibration::Ground& ground);

/// The distinct places to which a rough fit leads from these starts.
[[nodiscard]] std::vector<BeaconState> descend(const ArrivalModel& model,
                                               std::span<const BeaconState> starts);

}  // namespace sarlut::locate
