#include <fmt/core.h>
#include <gmock/gmock.h>

#include <functional>

#include "calibration/earth/light_time.hpp"
#include "tests/pipeline/alerts/support/alerter_rig.hpp"

namespace sarlut::alerts {
namespace {

using Detections = std::vector<beacon::Burst>;

Detections detections_of(const std::function<double(double)>& hz_at, double from_s, double until_s,
                         double step_s = 2.0) {
  simulate::Random random(5);
  Detections detections;
  for (int count = 0; from_s + count * step_s < until_s; ++count) {
    const double seconds = from_s + count * step_s;
    const double hz = hz_at(seconds);
    detections.push_back({.time = test::pass_time(seconds),

                          .frequency_hz = hz + random.normal(0.05),
                          .cn0_dbhz = 40.0,
                          .frequency_sigma_hz = 0.05,
                          .frequency_rate_hz_per_s = hz_at(seconds + 1.0) - hz});
  }
  return detections;
}

Detections detections_of(const test::Transmitter& source, double step_s = 4.0) {
  return detections_of([&](double seconds) { return source.heard_hz(seconds); }, source.tca_s - 240.0,
                       source.tca_s + 240.0, step_s);
}

TEST(Interferers, CrossingCarriersStayApartAndAKeyedOneIsFollowed) {
  const test::Transmitter near{.site = test::beside_track(0.0, 3.0), .frequency_hz = 406.0600e6};
  const test::Transmitter far{.site = test::beside_track(0.0, -15.0), .frequency_hz = 406.0605e6};
  Detections keyed = detections_of(far);
  std::erase_if(keyed, [](const beacon::Burst& each) {
    return each.time.time_since_epoch() % std::chrono::minutes(1) > std::chrono::seconds(20);
  });
  test::AlerterRig rig;
  rig.run(test::joined({detections_of(near), keyed}));
  ASSERT_EQ(rig.interferers.size(), 2U);
  std::ranges::sort(rig.interferers, {}, &locate::Interferer::frequency_hz);
  EXPECT_LT(test::distance_km(rig.interferers[0].positions[0], near.site), 1.0);
  EXPECT_LT(test::distance_km(rig.interferers[1].positions[0], far.site), 3.0);
  EXPECT_NEAR(rig.interferers[1].frequency_hz.value(), far.frequency_hz, 2.0);
  EXPECT_NE(rig.interferers[0].source, rig.interferers[1].source);
  EXPECT_TRUE(rig.messages.empty() && rig.locations.empty() && rig.warnings.empty());
}

TEST(Interferers, SpursAndSweepsAreNone) {
  const test::Transmitter source{.site = test::beside_track(0.0, 6.0)};
  const std::vector<std::function<double(double)>> curves{
      [](double) { return 0.0; },
      [](double seconds) { return 60.0 * seconds; },
      [](double seconds) { return -25.0 * seconds; },
      [](double seconds) { return -60.0 * seconds; },
      [](double seconds) { return 500.0 * std::exp(-seconds / 150.0); },
      [](double seconds) { return 3000.0 * std::exp(-seconds / 400.0); },
      [&](double seconds) { return source.frequency_hz - source.heard_hz(seconds); }};  // Its image.
  for (std::size_t index = 0; index < curves.size(); ++index) {
    for (const double half_s : {65.0, 120.0, 400.0}) {
      test::AlerterRig rig;
      rig.run(detections_of([&](double seconds) { return 406.05e6 + curves[index](seconds); }, -half_s,
                            half_s, 4.0));
      EXPECT_TRUE(rig.interferers.empty() && rig.warnings.empty()) << index << " for " << half_s;
    }
  }
}

TEST(Interferers, ASpurBesideADownlinkIsNoneThoughItShowsDopplerShift) {
  const auto carrier_hz = [](double seconds) {
    return -calibration::sarr_carrier_hz * calibration::downlink(test::metop_b_orbit(),
                                                                 calibration::to_earth_fixed(test::brasilia),
                                                                 test::pass_time(seconds))
                                               .rate;
  };
  for (const double from_s : {-380.0, -100.0, 200.0}) {
    Detections spur =
        detections_of([&](double seconds) { return 406.05e6 + carrier_hz(seconds); }, from_s, from_s + 180.0);
    for (beacon::Burst& each : spur) {
      each.downlink = {.carrier_offset_hz = *each.frequency_hz - 406.05e6};
    }
    test::AlerterRig rig(calibration::Link::leo_sarr);
    rig.run(spur);
    EXPECT_THAT(rig.interferers, testing::IsEmpty()) << from_s;
  }
}

TEST(Interferers, ASecondPassSettlesTheSideButASidebandDoesNot) {
  const Site site = test::beside_track(0.0, 9.0);
  test::AlerterRig rig;
  rig.run(
      test::joined({detections_of({.site = site}), detections_of({.site = site, .frequency_hz = 406.038e6}),
                    detections_of({.site = site, .tca_s = 5976.0, .frequency_hz = 406.0375e6}),
                    detections_of({.site = site, .tca_s = 5990.0, .frequency_hz = 406.09e6})}));
  std::vector<std::tuple<int, int, bool>> matches;
  matches.reserve(rig.interferers.size());
  for (const locate::Interferer& each : rig.interferers) {
    matches.emplace_back(each.source, each.passes, each.place.has_value());
  }
  ASSERT_THAT(matches, testing::ElementsAre(std::tuple(1, 1, false), std::tuple(1, 1, false),
                                            std::tuple(1, 2, true), std::tuple(2, 1, false)));
  EXPECT_LT(test::distance_km(rig.interferers[2].place.value(), site), 1.0);
}

TEST(Interferers, TheStatedErrorHoldsForOscillatorsThatWander) {
  constexpr int trials = 100;
  simulate::Random random(11);
  std::vector<double> errors_km;
  int inside = 0;
  for (int trial = 0; trial < trials; ++trial) {
    test::Transmitter source = test::random_beacon(random);
    source.drift_hz_per_min = random.normal(10.0);
    Detections detections = detections_of(source, 12.0);
    const double step_hz = std::pow(10.0, random.uniform(-1.0, 0.7));
    double wander_hz = 0.0;
    for (beacon::Burst& each : detections) {
      wander_hz += random.normal(step_hz);
      *each.frequency_hz += wander_hz;
    }
    test::AlerterRig rig;
    rig.run(detections);
    for (const locate::Interferer& each : rig.interferers) {
      const auto nearer = std::ranges::min(
          each.positions, {}, [&](const auto& side) { return test::distance_km(side, source.site); });
      errors_km.push_back(test::distance_km(nearer, source.site));
      inside += static_cast<int>(errors_km.back() < nearer.expected_error_km);
    }
  }
  std::ranges::sort(errors_km);
  fmt::print("{} of {} located; median {:.1f} km; {} in the radius\n", errors_km.size(), trials,
             errors_km.at(errors_km.size() / 2), inside);
  EXPECT_GE(errors_km.size(), 95U);
  EXPECT_GE(inside, 87);
}

}  // namespace
}  // namespace sarlut::alerts
