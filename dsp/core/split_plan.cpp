#include "dsp/core/split_plan.hpp"

#include <cmath>
#include <cstdint>
#include <type_traits>

#include "dsp/core/oscillator.hpp"

namespace sarlut::dsp {
namespace {

std::size_t next_radix(std::size_t count) {
  for (const std::size_t radix : {5, 3, 4}) {
    if (count % radix == 0) {
      return radix;
    }
  }
  return 2;
}

/// A block is the remainder by x^n - exp(-2 pi j turns). Returns the turns of the blocks that these split
/// into.
std::vector<double> split_turns(const std::vector<double>& turns, std::size_t radix) {
  std::vector<double> parts;
  for (const double whole : turns) {
    for (std::size_t part = 0; part < radix; ++part) {
      parts.push_back((whole + part) / radix);
    }
  }
  return parts;
}

/// Writes the factors of the blocks `stride` values apart, and returns the place after them.
template <typename Value>
Value* write_twiddles(const std::vector<double>& turns, std::size_t radix, std::size_t stride, Value* place) {
  constexpr bool integers = std::is_integral_v<Value>;
  const double scale = integers ? (radix == 4 ? 16384.0 : 32767.0) : 1.0;
  for (const double block_turns : turns) {
    const std::complex<double> root = phasor(-block_turns / radix);
    std::complex<double> factor = scale;
    for (std::size_t power = 1; power < radix; ++power) {
      factor *= root;
      for (const double part : {factor.real(), factor.imag()}) {
        *place = static_cast<Value>(integers ? part + std::copysign(0.5, part) : part);
        place += stride;
      }
    }
  }
  return place;
}

}  // namespace

template <typename Value>
SplitPlan<Value>::SplitPlan(std::size_t rows) {
  std::vector<double> turns{0.0};
  for (std::size_t left = rows; left > 1; left /= passes.back().radix) {
    Pass& pass = passes.emplace_back(Pass{next_radix(left), left * row_values<Value>});
    pass.twiddles.resize(2 * (pass.radix - 1) * turns.size());
    write_twiddles(turns, pass.radix, 1, pass.twiddles.data());
    turns = split_turns(turns, pass.radix);
  }
  for (const double row_turns : turns) {
    row_bins.push_back(std::lround(row_turns * rows));
  }
}

template <typename Value>
void SplitPlan<Value>::finish_rows(std::span<const std::size_t> order) {
  constexpr std::size_t width = row_values<Value>;
  tile_twiddles.resize(2 * (width - 1) * order.size());
  for (std::size_t index = 0; index < order.size(); ++index) {
    std::vector<double> turns{1.0 * row_bins[order[index]] / row_bins.size()};
    Value* place = &tile_twiddles[index / width * 2 * (width - 1) * width + index % width];
    for (std::size_t left = width; left > 1; left /= next_radix(left)) {
      place = write_twiddles(turns, next_radix(left), width, place);
      turns = split_turns(turns, next_radix(left));
    }
  }
}

template struct SplitPlan<float>;
template struct SplitPlan<std::int16_t>;

}  // namespace sarlut::dsp
