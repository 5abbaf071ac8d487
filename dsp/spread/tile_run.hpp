#pragma once

#include <cstdint>
#include <vector>

#include "dsp/spread/chips.hpp"

namespace sarlut::dsp::spread {

/// Tiles that follow each other. Indices are those of the whole stream.
struct TileRun {
  std::int64_t first_index = 0;  ///< Of the first tile, among all tiles.
  std::vector<const ChipTile*> tiles;

  /// As a ChipReader, with zeros outside the tiles.
  void read(std::int64_t first, std::size_t count, Parts<Short> chips) const;
  /// That of the nearest tile.
  [[nodiscard]] double nominal_hz(std::int64_t index) const;
  /// The power of the noise, taken from the quieter parts.
  [[nodiscard]] double quiet_power() const;
  /// The power around a sample that no narrowband signal can account for.
  [[nodiscard]] double wideband_power(std::int64_t index) const;
};

}  // namespace sarlut::dsp::spread
