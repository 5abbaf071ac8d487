#pragma once

#include <memory>

#include "calibration/terrain/terrain.hpp"

namespace sarlut::calibration {

/// The built-in map: the lowest and the highest ground in each cell of 10 minutes, from ETOPO5.
[[nodiscard]] std::shared_ptr<const Terrain> world_relief();

}  // namespace sarlut::calibration
