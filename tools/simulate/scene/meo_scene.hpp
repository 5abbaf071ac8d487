#pragma once

#include "tools/simulate/scene/scene.hpp"

namespace sarlut::simulate {

/// The same transmissions through several navigation satellites, each with a delay and a frequency error of
/// its own. It leaves the channels' `noise_rms` to the caller.
[[nodiscard]] Scene make_meo_scene(const SceneOptions& options, const Site& station);

}  // namespace sarlut::simulate
