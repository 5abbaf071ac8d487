// The passes of a SplitPlan, for the files of kernels. Highway includes it once for each instruction set.
#if defined(SARLUT_BUTTERFLIES) == defined(HWY_TARGET_TOGGLE)
#ifdef SARLUT_BUTTERFLIES
#undef SARLUT_BUTTERFLIES
#else
#define SARLUT_BUTTERFLIES
#endif

#include <hwy/highway.h>

#include <array>
#include <cstdint>
#include <type_traits>

#include "dsp/core/split_plan.hpp"

HWY_BEFORE_NAMESPACE();
namespace sarlut::dsp::butterflies::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <typename Value>
using RowTag = hn::CappedTag<Value, row_values<Value>>;
template <typename Value>
inline constexpr std::size_t lanes_of = hn::MaxLanes(RowTag<Value>());

/// A vector of complex numbers. Integers saturate, and multiply as fractions of 2^15.
template <typename Value>
struct Complex {
  using Vector = hn::Vec<RowTag<Value>>;
  static constexpr RowTag<Value> tag{};
  static constexpr bool integers = std::is_integral_v<Value>;

  Vector real;
  Vector imag;

  static HWY_INLINE Complex load(Parts<const Value> from) {
    return {hn::LoadU(tag, from.real), hn::LoadU(tag, from.imag)};
  }
  static HWY_INLINE Complex all(Value real_part, Value imag_part) {
    return {hn::Set(tag, real_part), hn::Set(tag, imag_part)};
  }
  HWY_INLINE void store(Parts<Value> to) const {
    hn::StoreU(real, tag, to.real);
    hn::StoreU(imag, tag, to.imag);
  }

  static HWY_INLINE Vector add(Vector left, Vector right) {
    if constexpr (integers) {
      return hn::SaturatedAdd(left, right);
    } else {
      return hn::Add(left, right);
    }
  }
  static HWY_INLINE Vector subtract(Vector left, Vector right) {
    if constexpr (integers) {
      return hn::SaturatedSub(left, right);
    } else {
      return hn::Sub(left, right);
    }
  }

  HWY_INLINE Complex operator+(Complex other) const { return {add(real, other.real), add(imag, other.imag)}; }
  HWY_INLINE Complex operator-(Complex other) const {
    return {subtract(real, other.real), subtract(imag, other.imag)};
  }
  [[nodiscard]] HWY_INLINE Complex plus_j(Complex other) const {
    return {subtract(real, other.imag), add(imag, other.real)};
  }
  [[nodiscard]] HWY_INLINE Complex minus_j(Complex other) const {
    return {add(real, other.imag), subtract(imag, other.real)};
  }
  HWY_INLINE Complex operator*(Complex by) const {
    if constexpr (integers) {
      return {subtract(hn::MulFixedPoint15(real, by.real), hn::MulFixedPoint15(imag, by.imag)),
              add(hn::MulFixedPoint15(real, by.imag), hn::MulFixedPoint15(imag, by.real))};
    } else {
      return {hn::NegMulAdd(imag, by.imag, hn::Mul(real, by.real)),
              hn::MulAdd(real, by.imag, hn::Mul(imag, by.real))};
    }
  }
  [[nodiscard]] HWY_INLINE Complex times_conjugate(Complex by) const {
    return {add(hn::MulFixedPoint15(real, by.real), hn::MulFixedPoint15(imag, by.imag)),
            subtract(hn::MulFixedPoint15(imag, by.real), hn::MulFixedPoint15(real, by.imag))};
  }
  /// What a twiddle factor of 1 does in a pass of radix 4.
  [[nodiscard]] HWY_INLINE Complex unturned() const {
    if constexpr (integers) {
      // Just under a half, or every odd number would round upwards, and those errors would add up.
      const Vector half = hn::Set(tag, 16383);
      return {hn::MulFixedPoint15(real, half), hn::MulFixedPoint15(imag, half)};
    } else {
      return *this;
    }
  }
};

template <typename Value, std::size_t Radix>
using Legs = std::array<Complex<Value>, Radix>;

/// The plain transform of two or four values, forward or inverse.
template <bool Forward, typename Value, std::size_t Radix>
HWY_INLINE Legs<Value, Radix> combine(const Legs<Value, Radix>& legs) {
  if constexpr (Radix == 2) {
    return {legs[0] + legs[1], legs[0] - legs[1]};
  } else {
    const Complex<Value> even_sum = legs[0] + legs[2];
    const Complex<Value> odd_sum = legs[1] + legs[3];
    const Complex<Value> even = legs[0] - legs[2];
    const Complex<Value> odd = legs[1] - legs[3];
    return {even_sum + odd_sum, Forward ? even.minus_j(odd) : even.plus_j(odd), even_sum - odd_sum,
            Forward ? even.plus_j(odd) : even.minus_j(odd)};
  }
}

/// Splits `Radix` values that lie `stride` apart, or undoes that.
template <bool Forward, typename Value, std::size_t Radix>
HWY_INLINE Legs<Value, Radix> butterfly(Parts<Value> from, std::size_t stride,
                                        const Legs<Value, Radix - 1>& twiddles) {
  Legs<Value, Radix> legs;
#pragma GCC unroll 4
  for (std::size_t leg = 0; leg < Radix; ++leg) {
    legs[leg] = Complex<Value>::load(from + leg * stride);
  }
  if constexpr (!Forward) {
    legs = combine<false>(legs);
  }
  legs[0] = Radix == 4 ? legs[0].unturned() : legs[0];
#pragma GCC unroll 4
  for (std::size_t leg = 1; leg < Radix; ++leg) {
    if constexpr (Forward) {
      legs[leg] = legs[leg] * twiddles[leg - 1];
    } else {
      legs[leg] = legs[leg].times_conjugate(twiddles[leg - 1]);
    }
  }
  return Forward ? combine<true>(legs) : legs;
}

template <typename Value, std::size_t Radix>
HWY_INLINE void store_legs(const Legs<Value, Radix>& legs, Parts<Value> to, std::size_t stride) {
#pragma GCC unroll 5
  for (std::size_t leg = 0; leg < Radix; ++leg) {
    legs[leg].store(to + leg * stride);
  }
}

template <bool Forward, std::size_t Radix, typename Value>
void run_pass(const typename SplitPlan<Value>::Pass& pass, Parts<Value> values, std::size_t first,
              std::size_t end) {
  const std::size_t stride = pass.block_values / Radix;
  const Value* factors = &pass.twiddles[first / pass.block_values * 2 * (Radix - 1)];
  for (std::size_t block = first; block < end; block += Radix * stride, factors += 2 * (Radix - 1)) {
    Legs<Value, Radix - 1> twiddles;
#pragma GCC unroll 3
    for (std::size_t leg = 0; leg < Radix - 1; ++leg) {
      twiddles[leg] = Complex<Value>::all(factors[2 * leg], factors[2 * leg + 1]);
    }
    for (std::size_t n = block; n < block + stride; n += lanes_of<Value>) {
      store_legs(butterfly<Forward, Value, Radix>(values + n, stride, twiddles), values + n, stride);
    }
  }
}

/// Runs one pass of radix 2 or 4 between rows, over whole blocks from value `first` up to `end`.
template <bool Forward, typename Value>
void run_pass(const typename SplitPlan<Value>::Pass& pass, Parts<Value> values, std::size_t first,
              std::size_t end) {
  (pass.radix == 4 ? run_pass<Forward, 4, Value> : run_pass<Forward, 2, Value>)(pass, values, first, end);
}

/// The factors of one block of a transposed tile, for the lanes at `factors`.
template <typename Value, std::size_t Radix>
HWY_INLINE Legs<Value, Radix - 1> load_twiddles(const Value* factors) {
  Legs<Value, Radix - 1> twiddles;
#pragma GCC unroll 3
  for (std::size_t leg = 0; leg < Radix - 1; ++leg) {
    const Value* real = factors + 2 * leg * row_values<Value>;
    twiddles[leg] = Complex<Value>::load({real, real + row_values<Value>});
  }
  return twiddles;
}

/// Runs the pass of a transposed tile that has so many `Blocks`. `factors` are those of the whole tile.
template <bool Forward, std::size_t Radix, std::size_t Blocks, typename Value>
HWY_INLINE void run_tile_pass(Parts<Value> tile, const Value* factors) {
  constexpr std::size_t width = row_values<Value>;
  constexpr std::size_t stride = tile_values<Value> / Blocks / Radix;
  for (std::size_t block = 0; block < Blocks; ++block) {
    for (std::size_t lane = 0; lane < width; lane += lanes_of<Value>) {
      const auto twiddles =
          load_twiddles<Value, Radix>(factors + 2 * (Blocks - 1 + block * (Radix - 1)) * width + lane);
      for (std::size_t n = lane; n < stride; n += width) {
        const Parts<Value> place = tile + (block * Radix * stride + n);
        store_legs(butterfly<Forward, Value, Radix>(place, stride, twiddles), place, stride);
      }
    }
  }
}

/// Deals the lanes of `Count` vectors out like cards, so that vector k gets every `Count`-th from the k-th
/// on.
template <typename Value, std::size_t Count>
HWY_INLINE void deal(std::array<hn::Vec<RowTag<Value>>, Count>& vectors) {
  if constexpr (Count > 1) {
#pragma GCC unroll 5
    for (std::size_t round = 1; round < Count; round *= 2) {
      std::array<hn::Vec<RowTag<Value>>, Count> dealt;
#pragma GCC unroll 16
      for (std::size_t pair = 0; pair < Count / 2; ++pair) {
        dealt[pair] = ConcatEven(RowTag<Value>(), vectors[2 * pair + 1], vectors[2 * pair]);
        dealt[pair + Count / 2] = ConcatOdd(RowTag<Value>(), vectors[2 * pair + 1], vectors[2 * pair]);
      }
      vectors = dealt;
    }
  }
}

/// Writes the tile whose column k is the row at `from + offsets[k]`.
template <typename Value, typename Offsets>
HWY_INLINE void transpose(const Value* from, const Offsets& offsets, Value* tile) {
  constexpr std::size_t width = row_values<Value>;
  constexpr std::size_t lanes = lanes_of<Value>;
  for (std::size_t row = 0; row < width; row += lanes) {
    for (std::size_t column = 0; column < width; column += lanes) {
      std::array<hn::Vec<RowTag<Value>>, lanes> vectors;
#pragma GCC unroll 32
      for (std::size_t k = 0; k < lanes; ++k) {
        vectors[k] = hn::LoadU(RowTag<Value>(), from + offsets[row + k] + column);
      }
      deal<Value>(vectors);
#pragma GCC unroll 32
      for (std::size_t k = 0; k < lanes; ++k) {
        hn::StoreU(vectors[k], RowTag<Value>(), tile + (column + k) * width + row);
      }
    }
  }
}

/// The offsets of evenly spaced rows.
template <std::size_t Stride>
struct Spaced {
  constexpr std::size_t operator[](std::size_t row) const { return row * Stride; }
};

template <typename Value>
struct Tile {
  alignas(64) std::array<Value, tile_values<Value>> real;
  alignas(64) std::array<Value, tile_values<Value>> imag;

  [[nodiscard]] Parts<Value> parts() { return {real.data(), imag.data()}; }
};

template <typename Value, typename Offsets>
HWY_INLINE void transpose(Parts<const Value> from, const Offsets& offsets, Parts<Value> tile) {
  transpose(from.real, offsets, tile.real);
  transpose(from.imag, offsets, tile.imag);
}

}  // namespace sarlut::dsp::butterflies::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
