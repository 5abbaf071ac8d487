#pragma once

#include "pipeline/beacon/burst.hpp"

namespace sarlut::process {

/// Gives a measurement the standard deviations that it does not state.
void assume_deviations(beacon::Burst& burst);

}  // namespace sarlut::process
