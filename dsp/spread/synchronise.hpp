#pragma once

#include "dsp/spread/despread.hpp"

// Estimates that bring a burst close enough to be demodulated.
namespace sarlut::dsp::spread {

/// The straight line of delays along which the symbols have most energy.
[[nodiscard]] Trend find_delay(const Despread& burst);

/// The burst's replica, with the frequency and rate that make its squared symbols a steady tone.
[[nodiscard]] Replica find_carrier(const Despread& burst);

/// The same for a burst that is known to carry `modulation`, which needs no squaring.
[[nodiscard]] Replica find_carrier(const Despread& burst, const SymbolValues& modulation);

}  // namespace sarlut::dsp::spread
