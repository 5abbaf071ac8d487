#include "calibration/terrain/world_relief.hpp"

#include <libdeflate.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <mutex>
#include <numeric>
#include <stdexcept>
#include <vector>

#include "calibration/earth/frames.hpp"
#include "calibration/priors/priors.hpp"
#include "embedded/terrain.hpp"

namespace sarlut::calibration {
namespace {

/// data/terrain.bin has a line of text and then the bands of 5 degrees, from the south. Each is a length of
/// four bytes, least first, and a zlib stream. That holds a byte for each cell, row by row from 0 E: the
/// change, from the cell before, in the square root of its lowest height in metres. A second byte for each
/// cell follows: by how much the root of its highest is greater. The sea is 0.
class WorldRelief final : public Terrain {
 public:
  [[nodiscard]] Ground around(const Site& place, double radius_km) const override {
    // A cell's heights are those of two points each way, 5 minutes apart, starting at its corner.
    constexpr double middle_deg = 2.5 / 60.0;
    constexpr double cell_km = 111.2 / cells_per_degree;
    constexpr double least_reach_km = 25.0;
    constexpr double most_reach_km = 150.0;
    const double row = (place.lat_deg + 90.0 - middle_deg) * cells_per_degree;
    const double column = (place.lon_deg + 720.0 - middle_deg) * cells_per_degree;
    if (!(std::abs(place.lat_deg) <= 90.0 && std::abs(place.lon_deg) <= 360.0)) {
      return {.sea_share = 1.0};
    }
    const double reach =
        (radius_km > least_reach_km ? std::min(radius_km, most_reach_km) : least_reach_km) / cell_km;
    const double narrowing = std::max(std::cos(place.lat_deg * radians_per_degree), 0.1);
    Survey survey;
    for (int y = static_cast<int>(std::ceil(row - reach)); y <= row + reach; ++y) {
      for (int x = static_cast<int>(std::ceil(column - reach / narrowing)); x <= column + reach / narrowing;
           ++x) {
        const double distance = std::hypot(y - row, (x - column) * narrowing) / reach;
        survey.add(cell(std::clamp(y, 0, rows - 1), x % columns), std::exp(-2.0 * distance * distance));
      }
    }
    return survey.ground();
  }

 private:
  static constexpr int cells_per_degree = 6;
  static constexpr int rows = 180 * cells_per_degree;
  static constexpr int columns = 360 * cells_per_degree;
  static constexpr int band_rows = 30;
  static constexpr int band_cells = band_rows * columns;

  struct Cell {
    double lowest_m;
    double highest_m;
  };

  /// Near cells say most about the mean. The spread comes from all, as single cells can be far wrong.
  class Survey {
   public:
    void add(const Cell& cell, double weight) {
      const double land = cell.lowest_m > 0.0 ? 1.0 : (cell.highest_m > 0.0 ? 0.5 : 0.0);
      total_ += weight;
      land_ += weight * land;
      sum_m_ += weight * land * (cell.lowest_m + cell.highest_m) / 2.0;
      range_ = {std::min(range_.lowest_m, cell.lowest_m), std::max(range_.highest_m, cell.highest_m)};
    }

    [[nodiscard]] Ground ground() const {
      return {1.0 - land_ / total_,
              {land_ > 0.0 ? sum_m_ / land_ : 0.0,
               std::hypot(priors::relief_share_of_range * (range_.highest_m - range_.lowest_m),
                          priors::relief_least_m, priors::sea_level_m)}};
    }

   private:
    double total_ = 0.0;
    double land_ = 0.0;
    double sum_m_ = 0.0;
    Cell range_{1e4, 0.0};
  };

  static std::vector<std::uint8_t> unpack(int band) {
    std::string_view rest = embedded::terrain();
    rest.remove_prefix(rest.find('\n') + 1);
    std::string_view packed;
    for (int index = 0; index <= band; ++index) {
      std::size_t length = 0;
      for (int byte = 3; byte >= 0; --byte) {
        length = 256 * length + static_cast<std::uint8_t>(rest.at(byte));
      }
      packed = rest.substr(4, length);
      rest.remove_prefix(4 + packed.size());
    }
    std::vector<std::uint8_t> bytes(2 * band_cells);
    const std::unique_ptr<libdeflate_decompressor, decltype(&libdeflate_free_decompressor)> inflater(
        libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
    if (!inflater || libdeflate_zlib_decompress(inflater.get(), packed.data(), packed.size(), bytes.data(),
                                                bytes.size(), nullptr) != LIBDEFLATE_SUCCESS) {
      throw std::runtime_error("the built-in map of heights cannot be unpacked");
    }
    std::partial_sum(bytes.begin(), bytes.begin() + band_cells, bytes.begin());
    return bytes;
  }

  [[nodiscard]] Cell cell(int row, int column) const {
    Band& band = bands_.at(row / band_rows);
    std::call_once(band.unpacked, [&] { band.bytes = unpack(row / band_rows); });
    const int index = row % band_rows * columns + column;
    const double lowest = band.bytes[index];
    const double highest = lowest + band.bytes[band_cells + index];
    return {lowest * lowest, highest * highest};
  }

  /// Unpacked when it is first needed, as a run seldom needs more than a few.
  struct Band {
    std::once_flag unpacked;
    std::vector<std::uint8_t> bytes;
  };
  mutable std::array<Band, rows / band_rows> bands_;
};

}  // namespace

std::shared_ptr<const Terrain> world_relief() {
  static const auto relief = std::make_shared<const WorldRelief>();
  return relief;
}

}  // namespace sarlut::calibration
