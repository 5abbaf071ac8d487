#pragma once

#include <span>

#include "dsp/core/samples.hpp"

namespace sarlut::dsp {

/// A sample's fate depends on this many on either side, and those nearer to an end are left alone.
inline constexpr std::size_t blanking_reach = 608;

/// Zeroes wideband pulses, such as those of radar and ignition: runs of a few dozen samples that are much
/// stronger than what comes both before and after them. Returns the mean power of what is left.
double blank_impulses(std::span<Sample> samples);

}  // namespace sarlut::dsp
