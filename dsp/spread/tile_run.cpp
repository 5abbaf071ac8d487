#include "dsp/spread/tile_run.hpp"

#include <algorithm>

namespace sarlut::dsp::spread {

void TileRun::read(std::int64_t first, std::size_t count, Parts<Short> chips) const {
  for (std::size_t done = 0; done < count;) {
    const std::int64_t place = first + static_cast<std::int64_t>(done) - first_index * ChipTile::size;
    const std::int64_t tile = divide_down(place, ChipTile::size);
    const std::size_t offset = place - tile * ChipTile::size;
    const std::size_t length = std::min(count - done, ChipTile::size - offset);
    if (tile >= 0 && tile < std::ssize(tiles)) {
      std::copy_n(tiles[tile]->chips.parts().real + offset, length, chips.real + done);
      std::copy_n(tiles[tile]->chips.parts().imag + offset, length, chips.imag + done);
    } else {
      std::fill_n(chips.real + done, length, 0);
      std::fill_n(chips.imag + done, length, 0);
    }
    done += length;
  }
}

double TileRun::nominal_hz(std::int64_t index) const {
  const std::int64_t tile = divide_down(index, ChipTile::size) - first_index;
  return tiles[std::clamp<std::int64_t>(tile, 0, std::ssize(tiles) - 1)]->nominal_hz;
}

double TileRun::quiet_power() const {
  std::vector<double> powers;
  for (const ChipTile* tile : tiles) {
    std::ranges::transform(tile->powers, std::back_inserter(powers), &ChipTile::Power::left);
  }
  std::erase(powers, 0.0);
  const auto tenth = powers.begin() + std::ssize(powers) / 10;
  std::ranges::nth_element(powers, tenth);
  return powers.empty() ? 0.0 : *tenth;
}

double TileRun::wideband_power(std::int64_t index) const {
  // Excision leaves the far sidebands of a first-generation burst, which hold less than this share of it.
  constexpr double sideband_share = 0.01;
  const std::size_t place = index - first_index * ChipTile::size;
  const ChipTile::Power& power =
      tiles.at(place / ChipTile::size)->powers[place % ChipTile::size / ChipTile::part_size];
  return power.left - sideband_share * power.removed;
}

}  // namespace sarlut::dsp::spread
