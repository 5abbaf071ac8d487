#include "drivers/terrain/srtm_tiles.hpp"

#include <gmock/gmock.h>

#include "calibration/terrain/world_relief.hpp"
#include "tests/support/files.hpp"

namespace sarlut::drivers {
namespace {

/// Of 3 seconds. It rises by a metre a row towards the north, and its eastern quarter is void.
std::string sloping_tile() {
  constexpr int side = 1201;
  std::string bytes;
  for (int row = 0; row < side; ++row) {
    const int height_m = 3000 - row;
    for (int column = 0; column < side; ++column) {
      bytes += column > 900 ? '\x80' : static_cast<char>(height_m / 256);
      bytes += column > 900 ? '\0' : static_cast<char>(height_m % 256);
    }
  }
  return bytes;
}

TEST(SrtmTiles, GiveATightHeightAndLeaveTheRestToTheBuiltInMap) {
  const test::ScratchFolder folder;
  test::write_file(folder / "s16w048.HGT", sloping_tile());
  const SrtmTiles tiles(folder.path());
  const calibration::Ground ground = tiles.around({-15.25, -47.8}, 1.0);
  EXPECT_NEAR(ground.any().mean_m, 2700.0, 1.0);
  EXPECT_LT(ground.any().sigma_m, 40.0);
  EXPECT_GT(tiles.around({-15.25, -47.8}, 20.0).any().sigma_m, 100.0);
  for (const Site& unmapped : {Site{-15.25, -47.1}, {-14.5, -47.8}}) {
    EXPECT_EQ(tiles.around(unmapped, 1.0).any().mean_m,
              calibration::world_relief()->around(unmapped, 1.0).any().mean_m);
  }
  std::filesystem::remove(folder / "s16w048.HGT");
  EXPECT_LT(tiles.around({-15.25, -47.8}, 1.0).any().mean_m, 1500.0);
}

TEST(SrtmTiles, NameTheFolderOrTileThatCannotServe) {
  const test::ScratchFolder folder;
  const auto expect_refusal = [&](const std::string& text) {
    EXPECT_THAT([&] { SrtmTiles{folder.path()}; },
                testing::ThrowsMessage<std::exception>(testing::HasSubstr(text)));
  };
  expect_refusal("holds no SRTM tile");
  test::write_file(folder / "S16W048.SRTMGL1.hgt.zip", "PK");
  expect_refusal("unpack them");
  test::write_file(folder / "S16W048.hgt", std::string(1001, 'x'));
  expect_refusal("S16W048.hgt: its 1001 bytes");
}

}  // namespace
}  // namespace sarlut::drivers
