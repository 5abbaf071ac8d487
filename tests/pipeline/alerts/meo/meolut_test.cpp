#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>

#include "pipeline/sit/reader.hpp"
#include "pipeline/sit/writer.hpp"
#include "tools/simulate/signals/noise.hpp"
#include "world.hpp"

namespace sarlut::test {
namespace {

using testing::Contains;
using testing::HasSubstr;

/// The stated radius holds the beacon, and is not so wide that it could not fail to. It allows for errors of
/// each way that this world lacks, and those alone are worth about a kilometre.
void expect_honest(const Score& score, int least_count, double median_km) {
  EXPECT_GE(score.count, least_count);
  EXPECT_LT(score.median_km, median_km);
  EXPECT_GE(score.share_held, score.count >= 50 ? 0.88 : 0.79);
  EXPECT_LT(score.median_stated_km, std::hypot(8.0 * score.median_km, 1.2));
}

std::vector<std::string> states_of(const MeoWorld& world) {
  std::vector<std::string> states;
  std::ranges::transform(world.status.channels, std::back_inserter(states),
                         [](const auto& channel) { return name_of(channel.state); });
  return states;
}

void expect_only_left_out(const MeoWorld& world, std::size_t channel, const std::string& state) {
  std::vector<std::string> expected(world.channels.size(),
                                    world.station.reference_beacons.empty() ? "uncalibrated" : "calibrated");
  expected.at(channel) = state;
  EXPECT_EQ(states_of(world), expected);
  EXPECT_THAT(world.warnings, HasSubstr("channel " + world.channels[channel].name + ": left out"));
}

TEST(Meolut, LocatesStillBeaconsAndFindsTheChannelsErrors) {
  MeoWorld world;
  world.scatter(20);
  world.run(300);
  expect_honest(world.singles(), 120, 0.5);
  expect_honest(world.finals(), 20, 0.25);
  EXPECT_EQ(world.warnings, "");
  EXPECT_EQ(world.locations.back().bursts, 6);
  EXPECT_EQ(world.locations.back().arrival->packets, 36);
  EXPECT_LT(world.locations.back().arrival->moving_probability, 0.1);
  for (std::size_t channel = 0; channel < 6; ++channel) {
    const alerts::MeoChannelStatus& found = world.status.channels.at(channel);
    EXPECT_EQ(found.history.size(), 18U);
    EXPECT_NEAR(found.now->frequency_hz, MeoWorld::offset_hz(channel), 3 * found.now->frequency_sigma_hz);
    EXPECT_LT(found.now->frequency_sigma_hz, 1.5);
    EXPECT_NEAR(found.now->delay_s - world.status.channels[0].now->delay_s,
                MeoWorld::delay_s(channel) - MeoWorld::delay_s(0), 12e-6);
  }
  // The first of the 18 reference transmissions had no calibration to check.
  EXPECT_EQ(world.status.checks.size(), 17U);
  EXPECT_THAT(world.status.median_error_km.value(), testing::AllOf(testing::Gt(0.1), testing::Lt(0.8)));
}

TEST(Meolut, LocatesSecondGenerationBeaconsThroughAStrongIonosphere) {
  MeoWorld world({-15.86, -47.9, 1060.0}, 6, 2);
  world.vertical_tecu = 70.0;
  world.station.vertical_tecu = 60.0;
  world.scatter(20);
  world.run(200);
  expect_honest(world.singles(), 80, 0.2);
  EXPECT_EQ(world.alerts.back().header.sit, 345);
  EXPECT_EQ(world.alerts.back().solutions[0].beacon_message.size(), 51U);
  const std::string text = sit::write_message(world.alerts.back());
  EXPECT_EQ(sit::write_message(sit::read_message(text)), text);
}

TEST(Meolut, FollowsAnAircraftAt100MetresASecond) {
  MeoWorld world;
  world.scatter(20, {.start = {.height_m = 6000.0}}, 100.0);
  world.run(300);
  expect_honest(world.singles(), 120, 5.0);
  expect_honest(world.finals(), 20, 1.5);
  const locate::ArrivalDetails& last = *world.locations.back().arrival;
  EXPECT_GT(last.moving_probability, 0.99);
  EXPECT_NEAR(std::hypot(last.east_m_per_s, last.north_m_per_s), 100.0, 2.0);
}

TEST(Meolut, IsHonestAboutEveryKindOfMotionAndHeight) {
  const std::vector<std::pair<Sender, double>> kinds{
      {{.start = {.height_m = 3000.0}, .turn_deg_per_s = 1.0}, 100.0},
      {{.rocking_m_per_s = 0.4}, 0.7},
      {{}, 1.5},
      {{.start = {.height_m = 1500.0}}, 0.0}};
  for (const auto& [like, speed_m_per_s] : kinds) {
    MeoWorld world;
    world.scatter(15, like, speed_m_per_s);
    world.run(250);
    expect_honest(world.singles(), 75, 5.0);
    expect_honest(world.finals(), 15, 4.0);
    EXPECT_EQ(world.warnings, "");
  }
}

TEST(Meolut, IsHonestWithAKilometreOfOrbitError) {
  for (const int generation : {1, 2}) {
    MeoWorld world({-15.86, -47.9, 1060.0}, 6, generation);
    constexpr double km_deg = 1.0 / 29'600.0 * 57.3;
    for (std::size_t index = 0; index < 6; ++index) {
      calibration::ElementSet& set = world.stated_orbits[index];
      const double sign = index % 2 == 0 ? 1.0 : -1.0;
      set.mean_anomaly_deg += sign * km_deg;
      (index < 3 ? set.inclination_deg : set.node_deg) += 0.6 * km_deg;
      set.eccentricity -= sign * 0.3 / 29'600.0;
    }
    world.scatter(20);
    world.run(300);
    expect_honest(world.singles(), 120, 0.6);
    expect_honest(world.finals(), 20, 0.3);
    EXPECT_EQ(world.warnings, "");
  }
}

bool step_clock(beacon::Burst& burst, std::size_t channel, double time_s) {
  burst.time = add_seconds(burst.time, channel == 2 && time_s > 110.0 ? 1e-3 : 0.0);
  return true;
}

TEST(Meolut, RidesOutAMillisecondStepOfOneChannelsClock) {
  MeoWorld world;
  world.tamper = step_clock;
  world.scatter(20);
  world.run(300);
  const Score after = world.singles(110.0);
  expect_honest(after, 70, 0.6);
  EXPECT_LT(after.worst_km, 3.0);
  expect_honest(world.finals(), 20, 0.3);
  EXPECT_THAT(world.warnings, HasSubstr("channel meo-02: reference beacons show a step of"));
  EXPECT_THAT(states_of(world), testing::Each("calibrated"));
  const auto& channels = world.status.channels;
  EXPECT_EQ(channels[2].steps, 1);
  EXPECT_NEAR(channels[2].now->delay_s - channels[0].now->delay_s,
              1e-3 + MeoWorld::delay_s(2) - MeoWorld::delay_s(0), 20e-6);
}

TEST(Meolut, WithoutReferenceBeaconsStatesALargerErrorAndStillNamesABadClock) {
  MeoWorld world;
  world.references.clear();
  world.station.reference_beacons.clear();
  world.scatter(20);
  world.run(150);
  const Score unknown = world.singles();
  expect_honest(unknown, 60, 10.0);
  EXPECT_GT(unknown.median_stated_km, 5.0);
  EXPECT_THAT(world.locations.back().doubts, Contains("not calibrated by a reference beacon"));

  for (std::size_t channel = 0; channel < 6; ++channel) {
    world.station.channel_delays_s[world.channels[channel].name] = {MeoWorld::delay_s(channel), 1e-6};
    world.station.channel_offsets_hz[std::to_string(*world.channels[channel].norad_id)] = {
        MeoWorld::offset_hz(channel), 0.1};
  }
  world.tamper = step_clock;
  world.run(200);
  const Score configured = world.singles();
  EXPECT_GE(configured.share_held, 0.9);
  EXPECT_LT(configured.median_km, 1.5);
  expect_only_left_out(world, 2, "bad_clock");
}

TEST(Meolut, CalibratesReceiversThatAreFarFromTheirConfiguration) {
  MeoWorld world;
  world.tamper = [](beacon::Burst& burst, std::size_t channel, double /*time_s*/) {
    burst.time = add_seconds(burst.time, 0.03 * channel);
    *burst.frequency_hz += 900.0 * channel - 1500.0;
    return true;
  };
  world.scatter(15);
  world.run(250);
  expect_honest(world.singles(), 75, 0.6);
  EXPECT_EQ(world.warnings, "");
}

TEST(Meolut, LearnsThatMeasurementsAreWorseThanTheySay) {
  MeoWorld world;
  simulate::Random random(1);
  world.tamper = [&](beacon::Burst& burst, std::size_t /*channel*/, double /*time_s*/) {
    *burst.frequency_hz += random.normal(0.2);
    return true;
  };
  world.scatter(15);
  world.run(450);
  expect_honest(world.singles(200.0), 70, 3.0);
  expect_honest(world.finals(), 15, 1.5);
  EXPECT_THAT(states_of(world), testing::Each("calibrated"));
}

TEST(Meolut, KnowsNoPolesAndNoDateLine) {
  for (const Site& site : {Site{90.0, 0.0}, {-89.5, 100.0}, {-17.0, 180.0}}) {
    MeoWorld world(site);
    world.scatter(10, {}, 2.0);
    world.senders[0].start = {std::round(site.lat_deg), 180.0};
    world.run(250);
    expect_honest(world.singles(), 50, 3.0);
    const Score finals = world.finals();
    expect_honest(finals, 10, 1.0);
    EXPECT_LT(finals.worst_km, 3.0);
  }
}

TEST(Meolut, TwoSatellitesNeedSeveralTransmissions) {
  MeoWorld world({-15.86, -47.9, 1060.0}, 2);
  world.scatter(15);
  world.run(600);
  EXPECT_EQ(world.singles().count, 0);
  EXPECT_EQ(world.alerts.front().header.sit, sit::meo_unlocated_incident);
  const Score finals = world.finals();
  EXPECT_EQ(finals.count, 15);
  EXPECT_LT(finals.median_km, 4.0);
  EXPECT_GE(finals.share_held, 0.85);
  EXPECT_THAT(world.locations.back().doubts, Contains("only two satellites"));
}

TEST(Meolut, ThreeSatellitesDoNotTakeADriftForAPosition) {
  MeoWorld world({-15.86, -47.9, 1060.0}, 3);
  world.scatter(10);
  world.scatter(10, {}, 1.5);
  world.run(250);
  EXPECT_GE(world.singles().share_held, 0.88);
  EXPECT_GE(world.finals().share_held, 0.85);
}

TEST(Meolut, NamesADeadChannelAmongTwentyFour) {
  MeoWorld world({-15.86, -47.9, 1060.0}, 24);
  world.tamper = [](beacon::Burst& /*burst*/, std::size_t channel, double time_s) {
    return channel != 7 || time_s < 40.0;
  };
  world.scatter(8);
  world.run(150);
  expect_honest(world.singles(), 24, 0.3);
  expect_only_left_out(world, 7, "dead");
}

TEST(Meolut, NamesABadOrbitAndLeavesItOut) {
  for (const double error_deg : {0.5, 5.0, 180.0}) {
    MeoWorld world;
    world.stated_orbits[1].mean_anomaly_deg =
        std::fmod(world.stated_orbits[1].mean_anomaly_deg + error_deg, 360.0);
    world.scatter(15);
    world.run(250);
    expect_honest(world.singles(40.0), 60, 0.8);  // Once each reference beacon has been heard.
    expect_honest(world.finals(), 15, 0.4);
    expect_only_left_out(world, 1, "bad_orbit");
  }
}

TEST(Meolut, CopesWithAnOrbitThatIsTooSlightlyWrongToName) {
  MeoWorld world;
  world.stated_orbits[1].mean_anomaly_deg += 0.05;
  world.stated_orbits[3].inclination_deg += 0.02;
  world.scatter(15);
  world.run(250);
  expect_honest(world.singles(), 75, 0.8);
  EXPECT_LT(world.finals().worst_km, 1.5);
}

TEST(Meolut, OutvotesAReferenceBeaconThatIsNotWhereItIsListed) {
  for (const std::size_t wrong : {0, 1}) {
    MeoWorld world;
    world.station.reference_beacons[wrong].site.lat_deg += 1.0;
    world.scatter(15);
    world.run(350);
    expect_honest(world.singles(150.0), 55, 0.6);
    EXPECT_THAT(world.warnings,
                HasSubstr("reference beacon " + world.references[wrong].hex_id() + " disagrees"));
  }
}

TEST(Meolut, CalibrationGrowsUncertainWhileNoReferenceIsHeard) {
  MeoWorld world;
  world.scatter(1);
  const std::string wanted = world.senders[0].hex_id();
  world.tamper = [&](beacon::Burst& burst, std::size_t /*channel*/, double time_s) {
    return burst.hex_id == wanted ? std::fmod(time_s, 3000.0) < 200.0 : time_s < 200.0;
  };
  world.run(3050);
  const auto stated_km = [&](double from_s) {
    return std::ranges::find_if(world.locations,
                                [&](const auto& location) {
                                  return location.arrival->time > add_seconds(MeoWorld::epoch, from_s);
                                })
        ->expected_error_km;
  };
  EXPECT_GT(stated_km(3000.0), 1.5 * stated_km(150.0));
  const alerts::MeoChannelStatus& channel = world.status.channels[0];
  EXPECT_GT(channel.now->frequency_sigma_hz, channel.history.back().frequency_sigma_hz);
}

TEST(MeoAlerts, TheFirstDoesNotWaitForCalibrationAndReferencesRaiseNone) {
  MeoWorld world;
  world.scatter(1);
  world.tamper = [&](beacon::Burst& burst, std::size_t /*channel*/, double time_s) {
    return time_s > 30.0 || burst.message == world.senders[0].message;
  };
  world.run(200);
  ASSERT_GE(world.alerts.size(), 3U);
  EXPECT_LE(world.alerts.size(), 4U);
  for (const sit::MeoAlert& alert : world.alerts) {
    EXPECT_EQ(alert.solutions.at(0).beacon_message, world.senders[0].message);
    EXPECT_EQ(alert.header.sit, alert.header.number == 1 ? 142 : 145);
  }
  EXPECT_LT(world.alerts[0].header.sent, add_seconds(MeoWorld::epoch, 11.0));
  EXPECT_THAT(sit::write_message(world.alerts[0], sit::LineEnding::lf),
              testing::MatchesRegex("/00001 00000/7101/26 117 0000\n/142/7100/01\n"
                                    "/7101/\\+0[0-9]{4}\\.[0-9] 450.0 \\+99.99/26 117 0000 08.0[0-9]\n"
                                    "/26 117 0000 08.[0-9]{2}/01/FFFE2F[0-9A-F]{30}\n/37.00/00/06/06\n"
                                    "/(4[0-9]{2} ){6}(000 ){10}000\n/LASSIT\n/ENDMSG\n"));

  const std::string text = sit::write_message(world.alerts.back(), sit::LineEnding::lf);
  EXPECT_THAT(text, testing::ContainsRegex(
                        "\n/\\+710/-[0-9]{2}\\.[0-9]{3}/-0[0-9]{2}\\.[0-9]{3}/[7-9][0-9]{2}/000\\.[0-9]{2}\n"
                        "/37.00/00/06/00\\.[0-9]{6}/00/24/[0-9]{3} 000\\.[0-9] 000\\.[0-9]\n"));
  const sit::MeoSolution read = std::get<sit::MeoAlert>(sit::read_message(text)).solutions.at(0);
  EXPECT_EQ(read.bursts, 4);
  EXPECT_NEAR(read.frequency.bias_hz.value(), 5270.0, 3.0);
  EXPECT_NEAR(read.position->lat_deg, world.locations.back().positions[0].lat_deg, 0.0006);
  EXPECT_NEAR(read.position->expected_error_nm.value() * 1.852, world.locations.back().expected_error_km,
              0.01);
}

TEST(MeoAlerts, DependOnTheBurstsAloneEvenWhenEachChannelIsAFile) {
  MeoWorld world;
  world.scatter(4);
  std::vector<beacon::Burst> bursts = world.bursts(200);
  world.run(bursts);
  const std::vector<sit::MeoAlert> expected = world.alerts;
  ASSERT_FALSE(expected.empty());
  world.run(bursts, 0.3);
  EXPECT_EQ(world.alerts, expected);

  for (calibration::Channel& channel : world.channels) {
    channel.awaits_other_files = true;
  }
  std::ranges::stable_sort(bursts, {}, [](const beacon::Burst& burst) { return burst.channel->name; });
  world.run(bursts);
  EXPECT_EQ(world.alerts, expected);
}

TEST(MeoAlerts, AChannelWithoutAnOrbitStillAlerts) {
  MeoWorld world({-15.86, -47.9, 1060.0}, 1);
  world.stated_orbits.clear();
  world.scatter(1);
  world.run(40);
  ASSERT_EQ(world.alerts.size(), 1U);
  EXPECT_EQ(world.alerts[0].header.sit, sit::meo_unlocated_incident);
  EXPECT_THAT(world.warnings, HasSubstr("use --orbits"));
}

}  // namespace
}  // namespace sarlut::test
