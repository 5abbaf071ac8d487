#pragma once

#include <span>

#include "dsp/core/samples.hpp"

namespace sarlut::dsp::spread {

/// Takes out what stands above the rest of the band: carriers, sweeps and first-generation bursts. Noise and
/// spread bursts of any strength stay as they are. (Milstein, "Interference rejection techniques in spread
/// spectrum communications", 1988: the transform-domain filter.) Returns whether there was any.
bool excise_narrowband(std::span<Sample> stream);

}  // namespace sarlut::dsp::spread
