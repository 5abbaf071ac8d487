#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <span>

#include "dsp/spread/search_kernels.hpp"

namespace sarlut::dsp::spread {

/// The RMS of levelled chips as integers. The greatest that levelling can leave is 16 times as much.
inline constexpr float chip_level = 1254.0F;

/// Filters and levels the stream, in whole runs of `level_run`. It reads one sample past each end.
void quantise_chips(std::span<const Sample> stream, Parts<Short> chips);

/// Writes `count` chips from index `first` on.
using ChipReader = std::function<void(std::int64_t first, std::size_t count, Parts<Short> chips)>;

/// A stretch of the stream as the search needs it. It depends on the samples around it alone, so windows that
/// overlap can share it. Tile k begins at sample `k * size` of the stream.
struct ChipTile {
  static constexpr std::int64_t size = 16384;
  static constexpr std::int64_t part_size = 4096;

  /// In the scale of the input's samples.
  struct Power {
    double left = 0.0;  ///< After narrowband signals were taken out.
    double removed = 0.0;
  };

  PartsBuffer<Short> chips{size};
  std::array<Power, size / part_size> powers{};
  double nominal_hz = 0.0;  ///< What was moved to zero.
};

}  // namespace sarlut::dsp::spread
