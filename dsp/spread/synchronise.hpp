#pragma once

#include "dsp/spread/despread.hpp"

// Estimates that need no bits. They bring a burst close enough to be demodulated.
namespace sarlut::dsp::spread {

/// The straight line of delays along which the symbols have most energy.
[[nodiscard]] Trend find_delay(const Despread& burst);

/// The burst's replica, with the frequency and rate that make its squared symbols a steady tone.
[[nodiscard]] Replica find_carrier(const Despread& burst);

}  // namespace sarlut::dsp::spread
