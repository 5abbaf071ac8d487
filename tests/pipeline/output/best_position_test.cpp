#include <fmt/core.h>
#include <gmock/gmock.h>

#include "calibration/base/statistics.hpp"
#include "pipeline/output/beacons/best_position.hpp"
#include "tests/pipeline/alerts/support/alerter_rig.hpp"

namespace sarlut::test {
namespace {

/// The tops of the next three passes that rise above 12 degrees.
std::vector<double> three_passes_over(const Site& site) {
  std::vector<double> tops_s;
  const calibration::LocalFrame frame(site);
  const auto elevation_deg = [&](double seconds) {
    return frame.elevation_deg(metop_b_orbit().position_m(pass_time(seconds)));
  };
  for (double seconds = 0.0; tops_s.size() < 3; seconds += 60.0) {
    if (const double now_deg = elevation_deg(seconds);
        now_deg > 12.0 && now_deg > elevation_deg(seconds + 60.0)) {
      tops_s.push_back(seconds);
      seconds += 3000.0;
    }
  }
  return tops_s;
}

/// With the orbit, the ionosphere and the oscillator of each pass unknown to the solver.
std::vector<output::Fix> fixes_of(const std::function<Site(double)>& place_at, simulate::Random& random) {
  AlerterRig rig;
  rig.alerter.station().allowances.terrain = nullptr;
  const double jitter_hz = 0.22 * std::exp(random.normal(0.9));
  std::vector<beacon::Burst> bursts;
  for (const double top_s : three_passes_over(place_at(0.0))) {
    for (beacon::Burst& burst : pass_of({.site = place_at(top_s),
                                .tca_s = top_s,
                                .drift_hz_per_min = random.normal(0.15),
                                .satellite_lead_s = random.normal(0.12),
                                .satellite_rise_m = random.normal(100.0),
                                .ionosphere_tecu = random.uniform(10.0, 50.0)})) {
      *burst.frequency_hz += random.normal(jitter_hz);
      bursts.push_back(burst);
    }
  }
  rig.run(bursts);
  std::vector<output::Fix> fixes;
  for (const locate::Location& location : rig.locations) {
    output::add_fix(fixes, location, 200);
  }
  return fixes;
}

TEST(BestPosition, OfThreePassesBeatsTheBestOneWithAnHonestRadius) {
  constexpr int beacons = 100;
  simulate::Random random(1);
  int better = 0;
  int better_than_luckiest = 0;
  int held = 0;
  int said_to_move = 0;
  std::vector<double> errors_km;
  std::vector<double> singles_km;
  std::vector<double> radii_km;
  for (int count = 0; count < beacons; ++count) {
    const Site site{random.uniform(-65.0, 65.0), random.uniform(-180.0, 180.0), random.uniform(0.0, 400.0)};
    const std::vector<output::Fix> fixes = fixes_of([&](double /*seconds*/) { return site; }, random);
    ASSERT_EQ(fixes.size(), 3U);
    const output::BestPosition best = output::best_position(fixes);
    // Each single pass is given its true side.
    const auto error_km = [&](const output::Fix& fix) {
      return std::min(distance_km(fix.positions[0], site), distance_km(fix.positions[1], site));
    };
    errors_km.push_back(distance_km(best.positions[0], site));
    radii_km.push_back(best.positions[0].expected_error_km);
    singles_km.push_back(error_km(
        std::ranges::min(fixes, {}, [](const auto& fix) { return fix.positions[0].expected_error_km; })));
    better += errors_km.back() < singles_km.back() ? 1 : 0;
    better_than_luckiest += errors_km.back() < error_km(std::ranges::min(fixes, {}, error_km)) ? 1 : 0;
    held += errors_km.back() <= radii_km.back() ? 1 : 0;
    said_to_move += best.moved_probability >= 0.95 ? 1 : 0;
    EXPECT_GT(best.positions[0].probability, 0.99);
  }
  fmt::print(
      "median {:.2f} km against {:.2f} km, stated {:.2f} km; better for {}, than the luckiest for {}; held "
      "for {}\n",
      median(errors_km), median(singles_km), median(radii_km), better, better_than_luckiest, held);
  EXPECT_GT(better, beacons / 2);
  EXPECT_GE(held, 90);
  EXPECT_LT(median(radii_km), 6.0 * median(errors_km));
  EXPECT_LE(said_to_move, 2);
}

TEST(BestPosition, FollowsABeaconThatDriftsOrIsCarriedOff) {
  simulate::Random random(2);
  int held = 0;
  int noticed = 0;
  for (int count = 0; count < 20; ++count) {
    const Site site{random.uniform(-50.0, 50.0), random.uniform(-170.0, 170.0)};
    const double last_top_s = three_passes_over(site).back();
    const auto place_at = [&](double seconds) {
      // Half a metre a second, or 55 km before the last pass.
      const double north_deg = count % 2 == 0 ? 4.5e-6 * seconds : (seconds == last_top_s ? 0.5 : 0.0);
      return Site{site.lat_deg + north_deg, site.lon_deg};
    };
    const output::BestPosition best = output::best_position(fixes_of(place_at, random));
    held +=
        distance_km(best.positions[0], place_at(last_top_s)) <= best.positions[0].expected_error_km ? 1 : 0;
    noticed += best.moved_probability >= 0.95 ? 1 : 0;
  }
  EXPECT_GE(held, 18);
  EXPECT_GE(noticed, 18);
}

output::Fix fix_at(double seconds, std::optional<int> norad_id,
                   const std::vector<std::array<double, 3>>& sides) {
  output::Fix fix{pass_time(seconds), 5, norad_id};
  for (const auto& [lat_deg, lon_deg, probability] : sides) {
    fix.positions.push_back({lat_deg, lon_deg, probability, 4, {1.0, 1.0, 0.0}, 2.1});
  }
  return fix;
}

TEST(BestPosition, SettlesTheSideByAnotherLinkOrTheBeaconsOwnWord) {
  const output::Fix pass = fix_at(0.0, metop_b, {{10.0, 170.0, 0.9}, {10.0, 179.999, 0.1}});
  const output::BestPosition both =
      output::best_position(std::vector{pass, fix_at(600.0, std::nullopt, {{10.0, -179.999, 1.0}})});
  EXPECT_THAT(both.sides, testing::ElementsAre(1U, 0U));
  EXPECT_LT(distance_km(both.positions.at(0), {10.0, 180.0}), 0.1);
  EXPECT_LT(both.positions[0].expected_error_km, 2.1);
  EXPECT_LT(both.moved_probability, 0.5);

  EXPECT_EQ(output::best_position({&pass, 1}).positions.at(0).lon_deg, 170.0);
  EXPECT_NEAR(output::best_position({&pass, 1}, Site{10.1, 180.0}).positions.at(0).lon_deg, 179.999, 1e-6);

  // Two passes along one track have the same mirror, and settle nothing.
  const auto open =
      output::best_position(std::vector{fix_at(0.0, metop_b, {{10.0, 20.0, 0.6}, {10.0, 30.0, 0.4}}),
                                        fix_at(3000.0, 43689, {{10.0, 30.0, 0.6}, {10.0, 20.0, 0.4}})});
  ASSERT_EQ(open.positions.size(), 2U);
  EXPECT_NEAR(open.positions[0].probability, 0.5, 0.01);
}

}  // namespace
}  // namespace sarlut::test
