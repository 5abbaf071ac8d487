#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "dsp/core/samples.hpp"
#include "dsp/core/split_plan.hpp"

// The search's hot loops. They work on 16-bit integers, of which a vector holds twice as many as of floats;
// levelled chips are so much like noise that the rounding costs 0.05 dB. Every processor gives the same bits.
namespace sarlut::dsp::spread {

using Short = std::int16_t;
using ShortPlan = SplitPlan<Short>;
inline constexpr std::size_t short_lanes = row_values<Short>;

/// The size of the transforms that correlate.
inline constexpr std::size_t search_size = 1 << 17;

/// Begins the transform of late * conj(early) / 2^15. `plan` is for `search_size` values, with its rows
/// finished.
void begin_spectrum(const ShortPlan& plan, Parts<const Short> late, Parts<const Short> early,
                    Parts<Short> plane);

/// Ends it. The order of its bins is the plan's own, and noise has twice its power in them.
void end_spectrum(const ShortPlan& plan, Parts<Short> plane);

struct CorrelatedGroup {
  std::span<const Parts<Short>> planes;  ///< Spectra that have been begun.
  /// A spectrum for each plane. The upper bytes are for the first output, and the lower for the second.
  std::span<const Parts<const Short>> templates;
  std::span<const Parts<Short>, 2> outputs;  ///< They may be among the planes.
};

/// Correlates the planes with their templates, whose bytes count in 128ths, and adds them up.
/// The inverse transform doubles the power of noise again. The planes are spoilt.
void correlate_group(const ShortPlan& plan, const CorrelatedGroup& group);

/// Adds the places below `count` where the planes' powers add up to more than `whole_limit`, or those of
/// each value plus the next to more than `halfway_limit`.
void find_peaks(std::span<const Parts<Short>> planes, std::size_t count, std::uint16_t whole_limit,
                std::uint16_t halfway_limit, std::vector<std::size_t>& places);

/// Chips are summed in runs, and a symbol's runs are transformed, padded to twice their number.
inline constexpr std::size_t run_chips = 8;
inline constexpr std::size_t run_bins = 64;
/// Each lane takes one pair of symbols, and these lie so many pairs apart.
inline constexpr std::size_t lane_spacing_pairs = 5;

struct SymbolBatch {
  Parts<const Short> chips;  ///< From the first lane's pair on.
  bool halfway;              ///< Whether the chips' centres lie between each sample and the next.
  const Short* code;         ///< For each sample of a pair, a row of +1, -1 or 0.
  Parts<const Short> turns;  ///< For each chip of a symbol, what undoes the carrier.
};

/// Writes `run_bins` rows for the symbols on I, and as many for those on Q, in the order of `plan.row_bins`.
void transform_symbols(const ShortPlan& plan, const SymbolBatch& batch, Parts<Short> spectra);

}  // namespace sarlut::dsp::spread
