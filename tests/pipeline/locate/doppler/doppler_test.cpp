#include "pipeline/locate/doppler/doppler.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <functional>
#include <numbers>

#include "calibration/terrain/world_relief.hpp"
#include "pipeline/locate/results/error_region.hpp"
#include "tests/support/doppler_pass.hpp"

namespace sarlut::locate {
namespace {

using simulate::Random;
using test::beside_track;
using test::distance_km;
using test::metop_b_orbit;
using test::Transmitter;

std::vector<Foa> bursts_of(const Transmitter& transmitter) {
  Random random(1);
  return transmitter.bursts(random);
}

DopplerSolution solved(const std::vector<Foa>& measurements) {
  return locate_by_doppler(measurements, metop_b_orbit()).value();
}

bool holds(const Position& position, const Site& site) {
  const calibration::LocalFrame frame({position.lat_deg, position.lon_deg, 0.0});
  const calibration::Vector3 offset_km = (calibration::to_earth_fixed(site) - frame.origin_m) / 1e3;
  const auto turned = std::complex(offset_km.dot(frame.north), offset_km.dot(frame.east)) *
                      std::polar(1.0, -position.ellipse.azimuth_deg * calibration::radians_per_degree);
  return std::hypot(turned.real() / position.ellipse.major_km, turned.imag() / position.ellipse.minor_km) <=
         1.0;
}

/// How the stated figures of many solutions compare with the truth. Shares are from 0 to 1.
struct Honesty {
  int count = 0;
  double inside_ellipse = 0.0;
  double inside_radius = 0.0;
  double wrong_sides = 0.0;
  double expected_wrong_sides = 0.0;
  double median_km = 0.0;
};

/// `disturb` changes a random beacon. With `kept`, only so many bursts in a row are heard.
Honesty monte_carlo(int trials, const Allowances& allowances,
                    const std::function<void(Transmitter&, Random&)>& disturb, std::size_t kept = 0) {
  Random random(7);
  Honesty honesty;
  std::vector<double> errors_km;
  for (int trial = 0; trial < trials; ++trial) {
    Transmitter beacon = test::random_beacon(random);
    disturb(beacon, random);
    const std::vector<Foa> all = beacon.bursts(random);
    const auto heard =
        kept > 0 ? std::span(all).subspan(random.below(all.size() - kept + 1), kept) : std::span(all);
    const auto solution = locate_by_doppler(heard, metop_b_orbit(), allowances);
    if (!solution) {
      continue;
    }
    const Position& a = solution->sides[0].position;
    const Position& b = solution->sides[1].position;
    const bool wrong = distance_km(b, beacon.site) < distance_km(a, beacon.site);
    const Position& nearer = wrong ? b : a;
    errors_km.push_back(distance_km(nearer, beacon.site));
    honesty.inside_ellipse += holds(nearer, beacon.site) ? 1.0 / trials : 0.0;
    honesty.inside_radius += errors_km.back() <= nearer.expected_error_km ? 1.0 / trials : 0.0;
    honesty.wrong_sides += wrong ? 1.0 / trials : 0.0;
    honesty.expected_wrong_sides += b.probability / trials;
  }
  std::ranges::sort(errors_km);
  honesty.count = static_cast<int>(errors_km.size());
  honesty.median_km = errors_km.at(errors_km.size() / 2);
  fmt::print(
      "{} of {} located; median {:.2f} km; in the ellipse {:.1f} %, in the radius {:.1f} %; B is true {:.1f} "
      "%, stated {:.1f} %\n",
      honesty.count, trials, honesty.median_km, 100 * honesty.inside_ellipse, 100 * honesty.inside_radius,
      100 * honesty.wrong_sides, 100 * honesty.expected_wrong_sides);
  return honesty;
}

void leave_alone(Transmitter& /*beacon*/, Random& /*random*/) {}

// With 500 trials, three standard deviations of a share are 0.067 at 50 % and 0.03 at 95 %.
constexpr int honesty_trials = 500;

TEST(DopplerHonesty, WholePasses) {
  const Honesty honesty = monte_carlo(honesty_trials, {.in_ellipse = false}, leave_alone);
  EXPECT_EQ(honesty.count, honesty_trials);
  EXPECT_LT(honesty.median_km, 0.3);
  EXPECT_NEAR(honesty.inside_ellipse, 0.5, 0.07);
  EXPECT_GT(honesty.inside_radius, 0.95);
  EXPECT_NEAR(honesty.wrong_sides, honesty.expected_wrong_sides, 0.03);
}

TEST(DopplerHonesty, ThreeAndFourBursts) {
  for (const std::size_t kept : {3, 4}) {
    const Honesty honesty = monte_carlo(honesty_trials, {.in_ellipse = false}, leave_alone, kept);
    EXPECT_GT(honesty.count, 0.99 * honesty_trials);
    EXPECT_NEAR(honesty.inside_ellipse, 0.5, 0.09);
    EXPECT_GT(honesty.inside_radius, 0.92);
    EXPECT_NEAR(honesty.wrong_sides, honesty.expected_wrong_sides, 0.06);
  }
}

/// With a deviation of 1, and a long tail that the solver's Gaussian priors lack.
double laplace(Random& random) {
  return (random.below(2) == 0 ? 1.0 : -1.0) * std::log(random.uniform(1e-9, 1.0)) / std::numbers::sqrt2;
}

TEST(DopplerHonesty, OrbitsClocksAirAndGroundOfOtherDistributions) {
  const Honesty honesty = monte_carlo(honesty_trials, {}, [](Transmitter& beacon, Random& random) {
    beacon.site.height_m = 500.0 * std::abs(laplace(random));
    const double course = random.uniform(0.0, 2.0 * std::numbers::pi);
    const double speed_m_per_s = random.below(3) == 0 ? random.uniform(0.0, 1.2) : 0.0;
    beacon.east_m_per_s = speed_m_per_s * std::sin(course);
    beacon.north_m_per_s = speed_m_per_s * std::cos(course);
    beacon.satellite_lead_s = 0.11 * laplace(random);  // 800 m, of orbit and clock.
    beacon.satellite_rise_m = random.uniform(-250.0, 250.0);
    beacon.ut1_s = random.uniform(-0.6, 0.6);
    beacon.ionosphere_tecu = 20.0 * std::exp(random.normal(0.7));
  });
  EXPECT_EQ(honesty.count, honesty_trials);
  EXPECT_LT(honesty.median_km, 1.1);
  // Errors with long tails are small more often than Gaussian ones of the same deviation.
  EXPECT_THAT(honesty.inside_ellipse, testing::AllOf(testing::Gt(0.45), testing::Lt(0.7)));
  EXPECT_GT(honesty.inside_radius, 0.92);
  EXPECT_NEAR(honesty.wrong_sides, honesty.expected_wrong_sides, 0.03);
}

TEST(DopplerHonesty, UnstableAndMovingBeacons) {
  const auto unstable = [](Transmitter& beacon, Random& random) {
    beacon.jitter_hz = random.uniform(2.0, 10.0);
    beacon.drift_hz_per_min = random.normal(2.0);
  };
  const auto flying = [](Transmitter& beacon, Random& random) {
    beacon.east_m_per_s = random.normal(50.0);
    beacon.north_m_per_s = random.normal(50.0);
  };
  EXPECT_GT(monte_carlo(100, {}, unstable).inside_radius, 0.88);
  EXPECT_GT(monte_carlo(100, {.speed_m_per_s = 50.0}, flying).inside_radius, 0.88);
  EXPECT_GT(monte_carlo(100, {}, flying).inside_radius, 0.5);  // Part of a flight looks like another place.
}

TEST(Doppler, GivesEveryFigureOfAPerfectBeacon) {
  for (const double cross_track_deg : {-18.0, -6.0, 3.0, 12.0}) {
    const Transmitter beacon{.site = beside_track(0.0, cross_track_deg), .drift_hz_per_min = 0.3};
    const DopplerSolution solution = solved(bursts_of(beacon));
    const auto& [a, b] = solution.sides;
    EXPECT_LT(distance_km(a.position, beacon.site), 0.5) << cross_track_deg;
    EXPECT_NEAR(distance_km(b.position, beacon.site), 222.0 * std::abs(cross_track_deg), 150.0);
    EXPECT_DOUBLE_EQ(a.position.probability + b.position.probability, 1.0);
    EXPECT_EQ(a.position.confidence, 4);
    EXPECT_NEAR(seconds_between(test::pass_time(0.0), a.tca), 0.0, 2.0);
    EXPECT_NEAR(a.cross_track_deg, std::abs(cross_track_deg), 0.02);
    EXPECT_NEAR(a.frequency_hz, beacon.frequency_hz, 0.5);
    EXPECT_NEAR(a.drift_hz_per_min, 0.3, 0.2);
    EXPECT_LT(a.residual_sigma_hz, 0.1);
    EXPECT_GT(b.residual_sigma_hz, a.residual_sigma_hz);
    EXPECT_EQ(solution.window_factor, 0);
  }
}

TEST(Doppler, TakesTheHeightOfTheGroundFromTheMap) {
  // The Altiplano, and the Tibetan plateau.
  for (const Site& site : {Site{-17.5, -67.5, 3800.0}, {33.0, 88.0, 5000.0}}) {
    const calibration::LocalFrame frame(site);
    std::vector<double> tops_s;
    const auto elevation_deg = [&](double seconds) {
      return frame.elevation_deg(metop_b_orbit().position_m(test::pass_time(seconds)));
    };
    for (int step = -4000; step < 4000; ++step) {
      const double now_deg = elevation_deg(20.0 * step);
      if (now_deg > 30.0 && now_deg < 75.0 && now_deg > elevation_deg(20.0 * step - 20.0) &&
          now_deg > elevation_deg(20.0 * step + 20.0)) {
        tops_s.push_back(20.0 * step);
      }
    }
    ASSERT_FALSE(tops_s.empty());
    const std::vector<Foa> heard = bursts_of({.site = site, .tca_s = tops_s.front(), .jitter_hz = 0.1});
    const Position mapped =
        locate_by_doppler(heard, metop_b_orbit(), {.terrain = calibration::world_relief()})
            .value()
            .sides[0]
            .position;
    EXPECT_LT(distance_km(mapped, site), std::min(mapped.expected_error_km, 1.0));
    EXPECT_GT(distance_km(solved(heard).sides[0].position, site), 1.5);
  }
}

TEST(Doppler, WindowFactorGrowsAsTheClosestApproachLeavesTheData) {
  const std::vector<Foa> all = bursts_of({.site = beside_track(0.0, 8.0)});
  const DopplerSolution solution = solved({all.end() - 4, all.end()});
  const double first_s = seconds_between(test::pass_time(0.0), all.end()[-4].time);
  const double last_s = seconds_between(test::pass_time(0.0), all.back().time);
  EXPECT_EQ(solution.window_factor, static_cast<int>((last_s + first_s) / (last_s - first_s)));
  EXPECT_GT(solution.window_factor, 1);
}

TEST(Doppler, OnTheGroundTrackTheErrorSaysSo) {
  const Transmitter beacon{.site = beside_track(0.0, 0.0), .jitter_hz = 0.2};
  const Position position =
      locate_by_doppler(bursts_of(beacon), metop_b_orbit(), {.in_ellipse = false}).value().sides[0].position;
  EXPECT_LT(distance_km(position, beacon.site), position.expected_error_km);
  EXPECT_GT(position.ellipse.major_km, 20.0 * position.ellipse.minor_km);
  EXPECT_LT(position.confidence, 4);
}

// The mirror of such a pass looks like an aircraft, whose fit must not lead the search away from the true
// side.
TEST(Doppler, FindsTheTrueSideOfPartOfAPassNearTheTrack) {
  Random random(5);
  for (int trial = 0; trial < 200; ++trial) {
    const double tca_s = trial % 2 == 0 ? -17'026.0 : -10'156.0;
    const Transmitter beacon{
        .site = beside_track(tca_s, random.uniform(-2.6, -1.8)), .tca_s = tca_s, .jitter_hz = 0.06};
    const std::vector<Foa> all = beacon.bursts(random);
    const auto first = trial % 2 == 0 ? all.begin() : all.end() - 9;
    const auto [a, b] = solved({first, first + 9}).sides;
    EXPECT_LT(std::min(distance_km(a.position, beacon.site), distance_km(b.position, beacon.site)), 10.0)
        << trial;
  }
}

TEST(Doppler, LeavesOutWildFrequencies) {
  const Transmitter beacon{.site = beside_track(0.0, 9.0), .jitter_hz = 0.2};
  std::vector<Foa> measurements = bursts_of(beacon);
  measurements[2].frequency_hz += 800.0;
  measurements[9].frequency_hz -= 12.0;
  const DopplerSolution solution = solved(measurements);
  EXPECT_EQ(std::count(solution.used.begin(), solution.used.end(), false), 2);
  EXPECT_FALSE(solution.used[2] || solution.used[9]);
  EXPECT_LT(distance_km(solution.sides[0].position, beacon.site), 0.5);
}

TEST(Doppler, RefusesWhatIsNoPass) {
  const std::vector<Foa> pass = bursts_of({.site = beside_track(0.0, 9.0)});
  const auto changed = [&](const std::function<void(Foa&)>& change) {
    std::vector<Foa> measurements = pass;
    std::ranges::for_each(measurements, change);
    return locate_by_doppler(measurements, metop_b_orbit());
  };
  EXPECT_FALSE(changed([](Foa& each) { each.frequency_hz = 406.037e6; }));
  EXPECT_FALSE(changed([](Foa& each) { each.frequency_hz = 2 * 406.037e6 - each.frequency_hz; }));
  EXPECT_FALSE(changed([](Foa& each) { each.frequency_hz = NAN; }));
  EXPECT_FALSE(changed([](Foa& each) { each.time = test::pass_time(0.0); }));
  EXPECT_FALSE(locate_by_doppler(std::span(pass).first(2), metop_b_orbit()));
}

TEST(Doppler, ATuningThatStepsGivesNoConfidentPosition) {
  Random random(3);
  for (int trial = 0; trial < 30; ++trial) {
    const Transmitter beacon = test::random_beacon(random);
    std::vector<Foa> measurements = beacon.bursts(random);
    for (Foa& each : measurements) {
      each.frequency_hz += 260.0 * std::fmod(seconds_between(test::pass_time(-1e5), each.time) / 3.0, 1.0);
    }
    if (const auto solution = locate_by_doppler(measurements, metop_b_orbit())) {
      EXPECT_LT(solution->sides[0].position.confidence, 4) << trial;
    }
  }
}

TEST(ErrorRegion, MatchesTheGaussianFigures) {
  const std::array circle{ErrorComponent{1.0, Eigen::Matrix2d::Identity()}};
  EXPECT_NEAR(median_ellipse(circle).major_km, 1.1774, 1e-3);
  EXPECT_NEAR(radius_95_km(circle) / median_ellipse(circle).major_km, 2.08, 0.005);

  Eigen::Matrix2d north_east;
  north_east << 50.5, 49.5, 49.5, 50.5;
  const std::array line{ErrorComponent{1.0, north_east}};
  EXPECT_NEAR(median_ellipse(line).azimuth_deg, 45.0, 1e-6);
  EXPECT_NEAR(median_ellipse(line).major_km / median_ellipse(line).minor_km, 10.0, 1e-6);
  EXPECT_NEAR(radius_95_km(line), 19.6, 0.1);
}

TEST(ErrorRegion, ConfidenceFactorsEndAt5And20And50NauticalMiles) {
  for (const auto& [radius_km, factor] :
       {std::pair{9.25, 4}, {9.27, 3}, {37.03, 3}, {37.05, 2}, {92.5, 2}, {92.7, 1}}) {
    EXPECT_EQ(confidence_factor(radius_km), factor);
  }
  EXPECT_EQ(confidence_factor(NAN), 1);
}

}  // namespace
}  // namespace sarlut::locate
