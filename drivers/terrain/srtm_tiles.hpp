#pragma once

#include <filesystem>
#include <map>

#include "calibration/terrain/terrain.hpp"

namespace sarlut::drivers {

/// Heights from a folder of SRTM tiles, such as `S16W048.hgt`. Where a tile is missing, void or unreadable,
/// and where a beacon could be anywhere in a wide area, the built-in map answers.
class SrtmTiles final : public calibration::Terrain {
 public:
  /// Throws FileError for a folder with no tile, and for a tile of an impossible size.
  explicit SrtmTiles(const std::filesystem::path& folder);

  [[nodiscard]] calibration::Ground around(const Site& place, double radius_km) const override;

 private:
  struct Tile {
    std::filesystem::path path;
    int side = 0;  ///< In samples. Those on an edge are in both tiles.
  };

  std::map<std::pair<int, int>, Tile> tiles_;  ///< By the degrees north and east of the south-west corner.
};

}  // namespace sarlut::drivers
