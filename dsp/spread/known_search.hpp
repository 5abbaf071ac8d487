#pragma once

#include <optional>
#include <span>
#include <vector>

#include "dsp/spread/correlator.hpp"

// With a burst's bits known, its chips add up coherently, and it is found far below the threshold of the
// blind search.
namespace sarlut::dsp::spread {

/// The few likeliest places of the burst `known`, with origins from `first` up to `last`.
[[nodiscard]] std::vector<Replica> search_known(std::span<const Sample> stream, std::size_t first,
                                                std::size_t last, double half_width_hz,
                                                const DemodulatedBurst& known);

/// Synchronises to the burst whose replica `burst` holds, and measures it. Empty unless it is certainly there
/// and carries the bits of `known`.
[[nodiscard]] std::optional<DemodulatedBurst> acquire_known(Despread burst, std::span<const Sample> stream,
                                                            Correlator& correlator,
                                                            const DemodulatedBurst& known);

}  // namespace sarlut::dsp::spread
