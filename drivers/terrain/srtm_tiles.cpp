#include "drivers/terrain/srtm_tiles.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>

#include "calibration/base/text.hpp"
#include "calibration/earth/frames.hpp"
#include "calibration/priors/priors.hpp"
#include "calibration/terrain/world_relief.hpp"
#include "drivers/system/file_error.hpp"
#include "drivers/system/folder.hpp"
#include "drivers/system/input_file.hpp"

namespace sarlut::drivers {
namespace {

/// From a name in capitals that begins like `S16W048`.
std::optional<std::pair<int, int>> tile_corner(std::string_view name) {
  if (name.size() < 7 || (name[0] != 'N' && name[0] != 'S') || (name[3] != 'E' && name[3] != 'W')) {
    return std::nullopt;
  }
  const auto lat_deg = parse_integer(name.substr(1, 2));
  const auto lon_deg = parse_integer(name.substr(4, 3));
  if (!lat_deg || !lon_deg) {
    return std::nullopt;
  }
  return std::pair<int, int>(name[0] == 'N' ? *lat_deg : -*lat_deg, name[3] == 'E' ? *lon_deg : -*lon_deg);
}

/// Rows run from north to south, and a height is a signed number of two bytes, the high one first. Empty for
/// a void. `north` and `east` are from 0 to 1.
std::optional<double> tile_height_m(InputFile& file, int side, double north, double east) {
  constexpr int lowest_ground_m = -500;
  const std::int64_t index =
      std::llround((1.0 - north) * (side - 1)) * side + std::llround(east * (side - 1));
  const std::string bytes = file.peek(2 * index, 2);
  if (bytes.size() < 2) {
    return std::nullopt;
  }
  const auto height_m = static_cast<std::int16_t>(256 * static_cast<std::uint8_t>(bytes[0]) +
                                                  static_cast<std::uint8_t>(bytes[1]));
  return height_m >= lowest_ground_m ? std::optional<double>(height_m) : std::nullopt;
}

calibration::Ground ground_of(const std::vector<double>& heights_m) {
  double land = 0.0;
  double sum_m = 0.0;
  double squares_m2 = 0.0;
  for (const double height_m : heights_m) {
    land += height_m != 0.0 ? 1.0 : 0.0;  // The tiles have the sea at exactly 0.
    sum_m += height_m;
    squares_m2 += height_m * height_m;
  }
  const double mean_m = sum_m / std::max(land, 1.0);
  const double variance_m2 = std::max(squares_m2 / std::max(land, 1.0) - mean_m * mean_m, 0.0);
  // They give heights above the geoid, and are themselves good to 10 m.
  return {1.0 - land / static_cast<double>(heights_m.size()),
          {mean_m, std::hypot(std::sqrt(variance_m2), priors::sea_level_m)}};
}

}  // namespace

SrtmTiles::SrtmTiles(const std::filesystem::path& folder) {
  bool has_packed_tiles = false;
  for (const std::filesystem::path& path : folder_entries(folder)) {
    const std::string name = to_upper(path.filename().string());
    const auto corner = tile_corner(name);
    has_packed_tiles = has_packed_tiles || (corner && (name.ends_with(".ZIP") || name.ends_with(".GZ")));
    if (!corner || !name.ends_with(".HGT")) {
      continue;
    }
    const std::int64_t bytes = InputFile(path).size().value_or(0);
    const std::int64_t side = std::llround(std::sqrt(static_cast<double>(bytes) / 2.0));
    if (side < 2 || 2 * side * side != bytes) {
      throw FileError(path,
                      fmt::format("its {} bytes are no square of heights, so it may be cut short", bytes));
    }
    tiles_[*corner] = {path, static_cast<int>(side)};
  }
  if (tiles_.empty()) {
    throw FileError(folder, has_packed_tiles ? "its tiles are packed; unpack them to .hgt files"
                                             : "it holds no SRTM tile with a name such as S16W048.hgt");
  }
}

calibration::Ground SrtmTiles::around(const Site& place, double radius_km) const {
  constexpr double widest_km = 25.0;
  constexpr int steps = 4;                    // From the middle to the edge.
  constexpr std::size_t fewest_heights = 40;  // Of the 49 that are looked up.
  const double step_deg = std::max(radius_km, 0.1) / 111.2 / steps;
  const double narrowing = std::max(std::cos(place.lat_deg * calibration::radians_per_degree), 0.1);
  const bool is_near =
      radius_km <= widest_km && std::abs(place.lat_deg) <= 90.0 && std::isfinite(place.lon_deg);
  std::map<const Tile*, InputFile> files;
  std::vector<double> heights_m;
  try {
    for (int north = -steps; north <= steps && is_near; ++north) {
      for (int east = -steps; east <= steps; ++east) {
        const double lat_deg = place.lat_deg + north * step_deg;
        const double lon_deg = std::remainder(place.lon_deg + east * step_deg / narrowing, 360.0);
        const auto found = tiles_.find({std::floor(lat_deg), std::floor(lon_deg)});
        if (north * north + east * east > steps * steps || found == tiles_.end()) {
          continue;
        }
        const auto& [corner, tile] = *found;
        if (const auto height_m = tile_height_m(files.try_emplace(&tile, tile.path).first->second, tile.side,
                                                lat_deg - corner.first, lon_deg - corner.second)) {
          heights_m.push_back(*height_m);
        }
      }
    }
  } catch (const FileError&) {
    heights_m.clear();  // A tile that has gone must not cost a position.
  }
  return heights_m.size() >= fewest_heights ? ground_of(heights_m)
                                            : calibration::world_relief()->around(place, radius_km);
}

}  // namespace sarlut::drivers
