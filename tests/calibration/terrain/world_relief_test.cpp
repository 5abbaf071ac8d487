#include "calibration/terrain/world_relief.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace sarlut::calibration {
namespace {

TEST(WorldRelief, HoldsTheHeightsOfTowns) {
  // El Alto, Lhasa, Brasilia, Denver, Bengaluru, Johannesburg, Amsterdam and the South Pole.
  for (const Site& town : {Site{-16.51, -68.19, 4060.0},
                           {29.65, 91.12, 3650.0},
                           {-15.79, -47.88, 1170.0},
                           {39.74, -104.99, 1610.0},
                           {12.97, 77.59, 920.0},
                           {-26.2, 28.05, 1750.0},
                           {52.37, 4.9, 0.0},
                           {-90.0, 0.0, 2835.0}}) {
    const Height height = world_relief()->around(town, 2.0).any();
    EXPECT_NEAR(height.mean_m, town.height_m, 2.5 * height.sigma_m) << town.lat_deg;
    EXPECT_LT(height.sigma_m, 100.0 + 0.3 * town.height_m) << town.lat_deg;
  }
}

TEST(WorldRelief, HasTheOpenSeaAtSeaLevel) {
  for (const Site& place : {Site{0.0, -25.0}, {-50.0, 180.0}, {-50.0, -180.0}, {90.0, 0.0}}) {
    const Ground ground = world_relief()->around(place, 10.0);
    EXPECT_EQ(ground.sea_share, 1.0);
    EXPECT_EQ(ground.any().mean_m, 0.0);
    EXPECT_LT(ground.any().sigma_m, 50.0);
  }
  EXPECT_EQ(world_relief()->around({NAN, NAN}, NAN).sea_share, 1.0);
}

TEST(WorldRelief, KnowsLessOfAWiderArea) {
  const Site coast_of_chile{-33.0, -71.6};
  EXPECT_GT(world_relief()->around(coast_of_chile, 150.0).any().sigma_m,
            2.0 * world_relief()->around(coast_of_chile, 1.0).any().sigma_m);
}

}  // namespace
}  // namespace sarlut::calibration
