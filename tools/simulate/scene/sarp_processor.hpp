#pragma once

#include <span>
#include <vector>

#include "tools/simulate/scene/scene.hpp"
#include "tools/simulate/world/timeline.hpp"

namespace sarlut::simulate {

/// Adds to the scene what the satellite's processor has stored by its end: the transmissions of the
/// recording, and with `options.stored_beacons` those of the orbit before, from further beacons along that
/// way.
void run_sarp_processor(Scene& scene, const SceneOptions& options, const Timeline& timeline,
                        std::span<const Transmission> transmissions);

}  // namespace sarlut::simulate
