#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "dsp/core/aligned.hpp"

// The vector FFTs treat their input as a polynomial, and split its remainder by x^n - c into remainders by
// the factors of x^n - c until single values are left (Bernstein, "Multidigit multiplication for
// mathematicians", 2001, section 7). In that form a whole block shares its twiddle factors, and nothing moves
// between blocks.
namespace sarlut::dsp {

/// A row is a cache line of real parts or of imaginary parts. A tile is as many rows as a row has values.
template <typename Value>
inline constexpr std::size_t row_values = 64 / sizeof(Value);
template <typename Value>
inline constexpr std::size_t tile_values = row_values<Value>* row_values<Value>;

/// Complex numbers whose real and imaginary parts lie in two arrays.
template <typename Value>
struct Parts {
  Value* real;
  Value* imag;

  [[nodiscard]] Parts operator+(std::size_t count) const { return {real + count, imag + count}; }
  operator Parts<const Value>() const { return {real, imag}; }
};

/// Owns such arrays, and keeps them out of each other's cache sets.
template <typename Value>
class PartsBuffer {
 public:
  explicit PartsBuffer(std::size_t size = 0) { grow(size); }

  /// What it held is lost.
  void grow(std::size_t size) {
    const std::size_t rows = (size + row_values<Value> - 1) / row_values<Value> + 5;
    values_.resize(std::max(values_.size(), 2 * rows * row_values<Value>));
  }
  [[nodiscard]] Parts<Value> parts() { return {values_.data(), &values_[values_.size() / 2]}; }
  [[nodiscard]] Parts<const Value> parts() const { return {values_.data(), &values_[values_.size() / 2]}; }

 private:
  AlignedVector<Value> values_;
};

/// The twiddle factors of one size of transform, for `float` or `std::int16_t`. Those for integers halve
/// what a pass of radix 4 would double, so that noise keeps its level.
template <typename Value>
struct SplitPlan {
  struct Pass {
    std::size_t radix;
    std::size_t block_values;
    std::vector<Value> twiddles;  ///< For each block, the real and imaginary parts of `radix - 1` factors.
  };

  /// Splits `rows` rows down to single ones. Their number is a power of two, or 3 or 5 times one.
  explicit SplitPlan(std::size_t rows);

  /// Adds the passes within the rows. They work on a transposed tile, so that each lane finishes one row.
  /// Tiles are made of the rows in the order given.
  void finish_rows(std::span<const std::size_t> order);

  std::vector<Pass> passes;
  /// For each row, the frequency that it holds in a transform down the columns.
  std::vector<std::size_t> row_bins;
  /// For each tile, pass, block and factor, a row of real parts and one of imaginary parts.
  AlignedVector<Value> tile_twiddles;
};

}  // namespace sarlut::dsp
