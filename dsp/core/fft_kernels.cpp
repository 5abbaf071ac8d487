#include "dsp/core/fft_kernels.hpp"

#include <hwy/cache_control.h>

#include <bit>

#define HWY_DISABLED_TARGETS HWY_SSSE3
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/core/fft_kernels.cpp"
#include <hwy/foreach_target.h>  // Before highway.h.
#include <hwy/highway.h>

#include "dsp/core/butterflies.hpp"

HWY_BEFORE_NAMESPACE();
namespace sarlut::dsp::HWY_NAMESPACE {

using namespace butterflies::HWY_NAMESPACE;
using Floats = Complex<float>;
using Pass = SplitPlan<float>::Pass;

/// A block of this many values is finished in the first-level cache.
constexpr std::size_t cached_values = 4096;

// Swapping the real and imaginary parts, before and after, makes a forward transform an inverse one.
template <bool Inverse>
HWY_INLINE Floats load_samples(const Sample* from) {
  Floats values;
  hn::LoadInterleaved2(Floats::tag, reinterpret_cast<const float*>(from), Inverse ? values.imag : values.real,
                       Inverse ? values.real : values.imag);
  return values;
}

template <bool Inverse>
HWY_INLINE void store_samples(Floats values, Sample* to) {
  hn::StoreInterleaved2(Inverse ? values.imag : values.real, Inverse ? values.real : values.imag, Floats::tag,
                        reinterpret_cast<float*>(to));
}

HWY_INLINE Floats scaled(Floats values, float factor) {
  const auto by = hn::Set(Floats::tag, factor);
  return {hn::Mul(values.real, by), hn::Mul(values.imag, by)};
}

/// An odd radix pairs each input with its mirror, whose factors are the conjugates of its own.
template <std::size_t Radix>
HWY_INLINE Legs<float, Radix> combine_first(const Legs<float, Radix>& legs) {
  if constexpr (Radix == 3) {
    constexpr float sine = 0.866025404F;
    const Floats sum = legs[1] + legs[2];
    const Floats along = legs[0] - scaled(sum, 0.5F);
    const Floats across = scaled(legs[1] - legs[2], sine);
    return {legs[0] + sum, along.minus_j(across), along.plus_j(across)};
  } else if constexpr (Radix == 5) {
    constexpr std::array cosines{0.309016994F, -0.809016994F};
    constexpr std::array sines{0.951056516F, 0.587785252F};
    const std::array sums{legs[1] + legs[4], legs[2] + legs[3]};
    const std::array differences{legs[1] - legs[4], legs[2] - legs[3]};
    const std::array along{legs[0] + scaled(sums[0], cosines[0]) + scaled(sums[1], cosines[1]),
                           legs[0] + scaled(sums[0], cosines[1]) + scaled(sums[1], cosines[0])};
    const std::array across{scaled(differences[0], sines[0]) + scaled(differences[1], sines[1]),
                            scaled(differences[0], sines[1]) - scaled(differences[1], sines[0])};
    return {legs[0] + sums[0] + sums[1], along[0].minus_j(across[0]), along[1].minus_j(across[1]),
            along[1].plus_j(across[1]), along[0].plus_j(across[0])};
  } else {
    return combine<true>(legs);
  }
}

/// The first pass has one block, whose factors are 1.
template <bool Inverse, std::size_t Radix>
void run_first_pass(const Sample* input, std::size_t size, Parts<float> values) {
  const std::size_t stride = size / Radix;
  for (std::size_t n = 0; n < stride; n += lanes_of<float>) {
    Legs<float, Radix> legs;
#pragma GCC unroll 5
    for (std::size_t leg = 0; leg < Radix; ++leg) {
      legs[leg] = load_samples<Inverse>(input + leg * stride + n);
    }
    store_legs(combine_first(legs), values + n, stride);
  }
}

/// Depth first, so that a block stays in the fastest cache that holds it.
void split_block(std::span<const Pass> passes, Parts<float> values, std::size_t first, std::size_t end) {
  for (; !passes.empty(); passes = passes.subspan(1)) {
    const std::size_t block_values = passes.front().block_values;
    if (end - first > block_values && end - first > cached_values) {
      for (std::size_t block = first; block < end; block += block_values) {
        split_block(passes, values, block, block + block_values);
      }
      return;
    }
    run_pass<true>(passes.front(), values, first, end);
  }
}

/// Each tile takes 16 rows of neighbouring frequencies, so that its results are whole rows of the spectrum.
template <bool Inverse>
void finish_tiles(const SplitPlan<float>& plan, std::span<const std::size_t> row_offsets, Parts<float> values,
                  Sample* output) {
  constexpr std::size_t width = row_values<float>;
  const std::size_t rows = row_offsets.size();
  Tile<float> tile;
  for (std::size_t bin = 0; bin < rows; bin += width) {
    const float* factors = &plan.tile_twiddles[2 * (width - 1) * bin];
    const std::size_t ahead = bin + 2 * width < rows ? 2 * width : 0;
    transpose<float>(values, &row_offsets[bin], tile.parts());
    run_tile_pass<true, 4, 1>(tile.parts(), factors);
    for (std::size_t block = 0; block < 4; ++block) {
      for (std::size_t lane = 0; lane < width; lane += lanes_of<float>) {
        const auto twiddles = load_twiddles<float, 4>(factors + 6 * (block + 1) * width + lane);
        const auto legs =
            butterfly<true, float, 4>(tile.parts() + (4 * block * width + lane), width, twiddles);
#pragma GCC unroll 4
        for (std::size_t leg = 0; leg < 4; ++leg) {
          Sample* const place = output + (block + 4 * leg) * rows + bin + lane;
          store_samples<Inverse>(legs[leg], place);
          // The processor does not foresee writes to 16 places in turn.
          hwy::Prefetch(place + ahead);
          hwy::Prefetch(place + ahead + width / 2);
        }
      }
    }
  }
}

template <bool Inverse>
void transform(const SplitPlan<float>& plan, std::span<const std::size_t> row_offsets, const Sample* input,
               Parts<float> values, Sample* output) {
  const Pass& first = plan.passes.front();
  constexpr std::array by_radix{run_first_pass<Inverse, 3>, run_first_pass<Inverse, 4>,
                                run_first_pass<Inverse, 5>};
  by_radix[first.radix - 3](input, first.block_values, values);
  split_block(std::span(plan.passes).subspan(1), values, 0, first.block_values);
  finish_tiles<Inverse>(plan, row_offsets, values, output);
}

void transform_samples(const SplitPlan<float>& plan, std::span<const std::size_t> row_offsets,
                       const Sample* input, Parts<float> values, Sample* output, bool inverse) {
  (inverse ? transform<true> : transform<false>)(plan, row_offsets, input, values, output);
}

std::size_t float_lanes() { return lanes_of<float>; }

}  // namespace sarlut::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sarlut::dsp {

HWY_EXPORT(transform_samples);
HWY_EXPORT(float_lanes);

bool VectorFft::takes(std::size_t size) {
  constexpr std::size_t largest = 1 << 17;
  return size > 0 && size % tile_values<float> == 0 && size <= largest && size >> std::countr_zero(size) <= 5;
}

bool VectorFft::is_fast_here() { return HWY_DYNAMIC_DISPATCH(float_lanes)() >= 8; }

VectorFft::VectorFft(std::size_t size)
    : plan_(size / row_values<float>), row_offsets_(plan_.row_bins.size()) {
  for (std::size_t row = 0; row < row_offsets_.size(); ++row) {
    row_offsets_[plan_.row_bins[row]] = row;
  }
  plan_.finish_rows(row_offsets_);
  for (std::size_t& offset : row_offsets_) {
    offset *= row_values<float>;
  }
}

void VectorFft::run(const Sample* input, Sample* output, bool inverse) const {
  thread_local PartsBuffer<float> values;
  values.grow(row_offsets_.size() * row_values<float>);
  HWY_DYNAMIC_DISPATCH(transform_samples)(plan_, row_offsets_, input, values.parts(), output, inverse);
}

}  // namespace sarlut::dsp
#endif
