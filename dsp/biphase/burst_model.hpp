#pragma once

#include <cstdint>
#include <span>

#include "dsp/biphase/format.hpp"
#include "dsp/core/samples.hpp"

namespace sarlut::dsp::biphase {

/// One transmitter's way of sending bits. Times are in samples of a snippet.
struct Modulation {
  BitClock clock;
  double deviation_rad = nominal_deviation_rad;  ///< Negative where the sense is inverted.
  double ramp = 0.0;                             ///< How long the phase takes from one side to the other.
};

/// Writes the modulation, at unit amplitude, as a snippet would show it: each edge is band-limited, so that
/// its time counts to a small part of a sample. The carrier extends to both ends.
void render(std::span<const std::uint8_t> bits, const Modulation& modulation, std::span<Sample> samples);

}  // namespace sarlut::dsp::biphase
