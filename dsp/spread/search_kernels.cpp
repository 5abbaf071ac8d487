#include "dsp/spread/search_kernels.hpp"

#include <hwy/cache_control.h>

#include <algorithm>
#include <bit>

#include "dsp/spread/signal.hpp"

#define HWY_DISABLED_TARGETS HWY_SSSE3
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/spread/search_kernels.cpp"
#include <hwy/foreach_target.h>  // Before highway.h.
#include <hwy/highway.h>

#include "dsp/core/butterflies.hpp"

HWY_BEFORE_NAMESPACE();
namespace sarlut::dsp::spread::HWY_NAMESPACE {

using namespace butterflies::HWY_NAMESPACE;
using Shorts = Complex<Short>;
constexpr std::size_t lanes = lanes_of<Short>;
constexpr std::size_t tile_size = tile_values<Short>;

/// After two passes a block fits the first-level cache.
constexpr std::size_t outer_passes = 2;
constexpr std::size_t chunk_size = search_size / 16;

void begin_spectrum(const ShortPlan& plan, Parts<const Short> late, Parts<const Short> early,
                    Parts<Short> plane) {
  constexpr std::size_t quarter = search_size / 4;
  for (std::size_t n = 0; n < quarter; n += lanes) {
    Legs<Short, 4> legs;
#pragma GCC unroll 4
    for (std::size_t leg = 0; leg < 4; ++leg) {
      const std::size_t at = n + leg * quarter;
      legs[leg] = Shorts::load(late + at).times_conjugate(Shorts::load(early + at)).unturned();
    }
    store_legs(combine<true>(legs), plane + n, quarter);
  }
  run_pass<true>(plan.passes[1], plane, 0, search_size);
}

HWY_INLINE void split_chunk(const ShortPlan& plan, Parts<Short> plane, std::size_t first) {
  for (const ShortPlan::Pass& pass : std::span(plan.passes).subspan(outer_passes)) {
    run_pass<true>(pass, plane, first, first + chunk_size);
  }
}

HWY_INLINE const Short* tile_factors(const ShortPlan& plan, std::size_t first) {
  return &plan.tile_twiddles[first / short_lanes * 2 * (short_lanes - 1)];
}

void split_tile(const ShortPlan& plan, Parts<Short> plane, std::size_t first, Parts<Short> tile) {
  transpose<Short>(plane + first, Spaced<short_lanes>(), tile);
  run_tile_pass<true, 4, 1>(tile, tile_factors(plan, first));
  run_tile_pass<true, 4, 4>(tile, tile_factors(plan, first));
  run_tile_pass<true, 2, 16>(tile, tile_factors(plan, first));
}

void join_tile(const ShortPlan& plan, Parts<Short> tile, Parts<Short> plane, std::size_t first) {
  run_tile_pass<false, 2, 16>(tile, tile_factors(plan, first));
  run_tile_pass<false, 4, 4>(tile, tile_factors(plan, first));
  run_tile_pass<false, 4, 1>(tile, tile_factors(plan, first));
  transpose<Short>(tile, Spaced<short_lanes>(), plane + first);
}

void end_spectrum(const ShortPlan& plan, Parts<Short> plane) {
  Tile<Short> tile;
  for (std::size_t first = 0; first < search_size; first += tile_size) {
    if (first % chunk_size == 0) {
      split_chunk(plan, plane, first);
    }
    split_tile(plan, plane, first, tile.parts());
    std::ranges::copy(tile.real, plane.real + first);
    std::ranges::copy(tile.imag, plane.imag + first);
  }
}

template <bool First>
HWY_INLINE void add_products(Parts<Short> spectrum, Parts<const Short> templates, Parts<Short> upper_sums,
                             Parts<Short> lower_sums, std::size_t ahead) {
  for (std::size_t n = 0; n < tile_size; n += lanes) {
    const Shorts bins = Shorts::load(spectrum + n);
    // The lower byte is too small to disturb the upper one.
    const Shorts both = Shorts::load(templates + n);
    // The templates outgrow the caches, and are read in too many places at once for the processor to foresee.
    hwy::Prefetch(templates.real + n + ahead);
    hwy::Prefetch(templates.imag + n + ahead);
    const Shorts upper = bins.times_conjugate(both);
    const Shorts lower = bins.times_conjugate({hn::ShiftLeft<8>(both.real), hn::ShiftLeft<8>(both.imag)});
    (First ? upper : upper + Shorts::load(upper_sums + n)).store(upper_sums + n);
    (First ? lower : lower + Shorts::load(lower_sums + n)).store(lower_sums + n);
  }
}

void correlate_chunk(const ShortPlan& plan, const CorrelatedGroup& group, std::size_t chunk) {
  for (const Parts<Short> plane : group.planes) {
    split_chunk(plan, plane, chunk);
  }
  Tile<Short> tile;
  std::array<Tile<Short>, 2> sums;
  for (std::size_t first = chunk; first < chunk + chunk_size; first += tile_size) {
    for (std::size_t member = 0; member < group.planes.size(); ++member) {
      split_tile(plan, group.planes[member], first, tile.parts());
      (member == 0 ? add_products<true>
                   : add_products<false>)(tile.parts(), group.templates[member] + first, sums[0].parts(),
                                          sums[1].parts(), first + tile_size < search_size ? tile_size : 0);
    }
    join_tile(plan, sums[0].parts(), group.outputs[0], first);
    join_tile(plan, sums[1].parts(), group.outputs[1], first);
  }
  for (const Parts<Short> output : group.outputs) {
    for (std::size_t pass = plan.passes.size(); pass-- > outer_passes;) {
      run_pass<false>(plan.passes[pass], output, chunk, chunk + chunk_size);
    }
  }
}

void correlate_group(const ShortPlan& plan, const CorrelatedGroup& group) {
  for (std::size_t chunk = 0; chunk < search_size; chunk += chunk_size) {
    correlate_chunk(plan, group, chunk);
  }
  for (const Parts<Short> output : group.outputs) {
    run_pass<false>(plan.passes[1], output, 0, search_size);
    run_pass<false>(plan.passes[0], output, 0, search_size);
  }
}

constexpr hn::RebindToUnsigned<RowTag<Short>> unsigned_tag;
using Powers = hn::Vec<decltype(unsigned_tag)>;

HWY_INLINE Powers add_square(Powers sum, Shorts::Vector part) {
  const Powers size = hn::Min(hn::BitCast(unsigned_tag, hn::Abs(part)), hn::Set(unsigned_tag, 255));
  return hn::SaturatedAdd(sum, hn::Mul(size, size));
}

void find_peaks(std::span<const Parts<Short>> planes, std::size_t count, std::uint16_t whole_limit,
                std::uint16_t halfway_limit, std::vector<std::size_t>& places) {
  for (std::size_t n = 0; n < count; n += lanes) {
    Powers whole = hn::Zero(unsigned_tag);
    Powers halfway = whole;
    for (const Parts<Short> plane : planes) {
      const Shorts value = Shorts::load(plane + n);
      const Shorts sum = value + Shorts::load(plane + (n + 1));
      whole = add_square(add_square(whole, value.real), value.imag);
      halfway = add_square(add_square(halfway, sum.real), sum.imag);
    }
    const auto above = hn::Or(hn::Gt(whole, hn::Set(unsigned_tag, whole_limit)),
                              hn::Gt(halfway, hn::Set(unsigned_tag, halfway_limit)));
    if (hn::AllFalse(unsigned_tag, above)) {
      continue;
    }
    std::array<std::uint8_t, 8> bytes{};
    hn::StoreMaskBits(unsigned_tag, above, bytes.data());
    for (std::uint32_t bits = bytes[0] | bytes[1] << 8 | bytes[2] << 16 | std::uint32_t{bytes[3]} << 24;
         bits != 0; bits &= bits - 1) {
      if (const std::size_t place = n + std::countr_zero(bits); place < count) {
        places.push_back(place);
      }
    }
  }
}

/// Sums the run of chips that begins at row `first` of a tile, which itself begins at sample `start` of a
/// pair.
HWY_INLINE Shorts sum_run(const SymbolBatch& batch, Parts<Short> tile, std::size_t start, std::size_t first,
                          std::size_t lane) {
  Shorts sum = Shorts::all(0, 0);
#pragma GCC unroll 8
  for (std::size_t row = first; row < first + 2 * run_chips; row += 2) {
    Shorts chip = Shorts::load(tile + (row * short_lanes + lane));
    // The last row's neighbour is in the next tile, and is not worth fetching.
    if (batch.halfway && row + 1 < short_lanes) {
      chip = chip + Shorts::load(tile + ((row + 1) * short_lanes + lane));
    }
    const auto code = hn::LoadU(Shorts::tag, batch.code + (start + row) * short_lanes + lane);
    const std::size_t index = (start + row) / 2;
    sum = sum + Shorts{hn::Mul(chip.real, code), hn::Mul(chip.imag, code)} *
                    Shorts::all(batch.turns.real[index], batch.turns.imag[index]);
  }
  return sum;
}

void transform_symbols(const ShortPlan& plan, const SymbolBatch& batch, Parts<Short> spectra) {
  constexpr std::size_t run_span = 2 * run_chips;
  constexpr std::size_t spectrum_size = run_bins * short_lanes;
  std::fill_n(spectra.real, 2 * spectrum_size, 0);
  std::fill_n(spectra.imag, 2 * spectrum_size, 0);
  Tile<Short> tile;
  for (std::size_t start = 0; start < pair_samples; start += short_lanes) {
    transpose<Short>(batch.chips + start, Spaced<lane_spacing_pairs * pair_samples>(), tile.parts());
    for (std::size_t first = 0; first < short_lanes; first += run_span) {
      for (std::size_t lane = 0; lane < short_lanes; lane += lanes) {
        const std::size_t place = (start + first) / run_span * short_lanes + lane;
        sum_run(batch, tile.parts(), start, first, lane).store(spectra + place);
        sum_run(batch, tile.parts(), start, first + 1, lane).store(spectra + (spectrum_size + place));
      }
    }
  }
  for (const ShortPlan::Pass& pass : plan.passes) {
    run_pass<true>(pass, spectra, 0, spectrum_size);
    run_pass<true>(pass, spectra + spectrum_size, 0, spectrum_size);
  }
}

}  // namespace sarlut::dsp::spread::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sarlut::dsp::spread {

HWY_EXPORT(begin_spectrum);
HWY_EXPORT(end_spectrum);
HWY_EXPORT(correlate_group);
HWY_EXPORT(find_peaks);
HWY_EXPORT(transform_symbols);

void begin_spectrum(const ShortPlan& plan, Parts<const Short> late, Parts<const Short> early,
                    Parts<Short> plane) {
  HWY_DYNAMIC_DISPATCH(begin_spectrum)(plan, late, early, plane);
}

void end_spectrum(const ShortPlan& plan, Parts<Short> plane) {
  HWY_DYNAMIC_DISPATCH(end_spectrum)(plan, plane);
}

void correlate_group(const ShortPlan& plan, const CorrelatedGroup& group) {
  HWY_DYNAMIC_DISPATCH(correlate_group)(plan, group);
}

void find_peaks(std::span<const Parts<Short>> planes, std::size_t count, std::uint16_t whole_limit,
                std::uint16_t halfway_limit, std::vector<std::size_t>& places) {
  HWY_DYNAMIC_DISPATCH(find_peaks)(planes, count, whole_limit, halfway_limit, places);
}

void transform_symbols(const ShortPlan& plan, const SymbolBatch& batch, Parts<Short> spectra) {
  HWY_DYNAMIC_DISPATCH(transform_symbols)(plan, batch, spectra);
}

}  // namespace sarlut::dsp::spread
#endif
