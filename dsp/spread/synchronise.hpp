#pragma once

#include "dsp/spread/despread.hpp"

// Estimates that bring a burst close enough to be demodulated.
namespace sarlut::dsp::spread {

/// The straight line of delays along which the symbols have most energy.
[[nodiscard]] Trend find_delay(const Despread& burst);

/// Squaring a symbol removes its data. Gives the replica the frequency and rate that make the squares steady.
[[nodiscard]] Replica find_carrier(const Despread& burst);

/// The same for a burst that is known to carry `modulation`, which needs no squaring.
[[nodiscard]] Replica find_carrier(const Despread& burst, const SymbolValues& modulation);

}  // namespace sarlut::dsp::spread
