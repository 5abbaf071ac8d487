#include <gmock/gmock.h>

#include <numbers>

#include "calibration/terrain/world_relief.hpp"
#include "tools/simulate/signals/noise.hpp"
#include "world.hpp"

namespace sarlut::test {
namespace {

void do_without_references(MeoWorld& world) {
  world.references.clear();
  world.station.reference_beacons.clear();
}

/// Errors of each way that swing slowly, as a reflection's do, and fading with a long tail. The product
/// takes both to be Gaussian.
void add_way_errors(MeoWorld& world) {
  world.tamper = [fading = simulate::Random(3)](beacon::Burst& burst, std::size_t channel,
                                                double time_s) mutable {
    simulate::Random way(std::stoull(burst.hex_id.substr(5), nullptr, 16) * 31 + channel);
    const auto swing = [&] {
      const double period_s = way.uniform(1500.0, 6000.0);
      return std::sin(way.uniform(0.0, 7.0) + 2.0 * std::numbers::pi * time_s / period_s);
    };
    burst.time = add_seconds(burst.time, 3e-6 * swing());
    *burst.frequency_hz += 0.16 * swing();
    *burst.frequency_hz += fading.normal(fading.below(8) == 0 ? 0.25 : 0.05);
    return true;
  };
}

double share_called_moving(const MeoWorld& world) {
  const auto is_combined = [](const locate::Location& location) { return location.bursts > 1; };
  const auto moving = std::ranges::count_if(world.locations, [&](const locate::Location& location) {
    return is_combined(location) && location.arrival->moving_probability > 0.5;
  });
  return static_cast<double>(moving) /
         static_cast<double>(std::ranges::count_if(world.locations, is_combined));
}

TEST(MeoRealErrors, ThoseThatDoNotAverageOutStayInTheRadiusAndAreNoMotion) {
  for (const bool with_references : {true, false}) {
    MeoWorld world;
    if (!with_references) {
      do_without_references(world);
    }
    add_way_errors(world);
    world.scatter(30);
    world.run(500);
    const Score singles = world.singles();
    const Score finals = world.finals();
    EXPECT_GE(singles.share_held, 0.9);
    EXPECT_GE(finals.share_held, 0.89);
    EXPECT_LT(finals.median_km, 1.05 * singles.median_km);
    EXPECT_LT(finals.median_stated_km, 5.0 * finals.median_km);
    EXPECT_LT(share_called_moving(world), 0.05);
  }
}

/// Half of the channels are at a second station, whose clock is so much ahead. No reference beacon tells.
MeoWorld two_stations(double ahead_s) {
  MeoWorld world;
  do_without_references(world);
  for (std::size_t channel = 3; channel < 6; ++channel) {
    world.channels[channel].station = Site{-8.1, -34.9, 10.0};
  }
  world.tamper = [ahead_s](beacon::Burst& burst, std::size_t channel, double /*time_s*/) {
    burst.time = add_seconds(burst.time, channel >= 3 ? ahead_s : 0.0);
    return true;
  };
  world.scatter(12);
  return world;
}

TEST(MeoRealErrors, StationsWhoseClocksAreMillisecondsApartStateAnHonestRadius) {
  MeoWorld world = two_stations(4e-3);
  world.run(150);
  const Score singles = world.singles();
  EXPECT_GE(singles.count, 30);
  EXPECT_GE(singles.share_held, 0.9);
  EXPECT_GE(world.finals().share_held, 0.9);
}

TEST(MeoRealErrors, AStatedClockErrorOverrulesTheRecordings) {
  const auto stated_km = [](std::optional<double> stated_s) {
    MeoWorld world = two_stations(0.0);
    for (calibration::Channel& channel : world.channels) {
      channel.start_sigma_s = 0.01;
    }
    world.station.clock_error_s = stated_s;
    world.run(60);
    return world.singles().median_stated_km;
  };
  EXPECT_LT(stated_km(1e-6), 0.2 * stated_km(std::nullopt));
}

TEST(MeoRealErrors, BeaconsOnHighGroundLieInTheirRadius) {
  // The Altiplano, and the Tibetan plateau.
  for (const Site& site : {Site{-17.5, -67.5, 3800.0}, {33.0, 88.0, 5000.0}}) {
    MeoWorld world(site);
    world.station.allowances.terrain = calibration::world_relief();
    world.scatter(12);
    for (std::size_t index = 0; index < world.senders.size(); ++index) {
      const double step = static_cast<double>(index) - 6.0;
      world.senders[index].start = {site.lat_deg + 0.1 * step, site.lon_deg - 0.05 * step,
                                    site.height_m + 30.0 * step};
    }
    world.run(200);
    EXPECT_GE(world.singles().share_held, 0.9);
    EXPECT_GE(world.finals().share_held, 0.9);
    EXPECT_LT(world.finals().median_km, 1.0);
  }
}

}  // namespace
}  // namespace sarlut::test
