#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "dsp/codes/bch.hpp"
#include "pipeline/beacon/message/encode.hpp"
#include "tools/measure/mixture.hpp"

namespace sarlut::graph {
namespace {

using calibration::Link;
using measure::Mixture;

double seconds_of(const beacon::Burst& burst) { return seconds_between({}, burst.time); }

/// The whole messages heard, after a check that each record is of a burst that was sent, and comes once.
std::vector<beacon::Burst> heard_truly(const std::vector<Mixture>& channels, int threads = 1) {
  auto heard =
      measure::hear(measure::scene_of(channels), {.threads = threads, .beacons = receive::Beacons::first});
  EXPECT_TRUE(std::ranges::is_sorted(heard, {}, &beacon::Burst::time));
  std::set<const simulate::BurstWaveform*> matched;
  for (const beacon::Burst& burst : heard) {
    const simulate::BurstWaveform* sent = channels.at(std::stoi(burst.channel->name)).source_of(burst);
    EXPECT_TRUE(sent != nullptr && matched.insert(sent).second)
        << burst.message << " at " << seconds_of(burst);
  }
  std::erase_if(heard, [](const beacon::Burst& burst) { return !burst.complete; });
  return heard;
}

/// Each burst is from another beacon, on a frequency of its own.
Mixture ladder(int count, double cn0_dbhz) {
  Mixture mixture{.seconds = count / 3.0 + 2.0, .sample_rate_hz = 48e3};
  simulate::Random random(3);
  for (const simulate::Beacon& beacon : measure::random_beacons(count, 1)) {
    const auto index = static_cast<int>(mixture.bursts.size());
    mixture.send(beacon, 0.5 + index / 3.0, 14e3 * (index % 3 - 1) + 37.0 * index, cn0_dbhz)
        .frequency_rate_hz_per_s = random.uniform(-100.0, 0.0);
  }
  return mixture;
}

TEST(FirstGeneration, DecodesNineInTenAt31DbHz) { EXPECT_GE(heard_truly({ladder(90, 31.0)}).size(), 81); }

TEST(FirstGeneration, InventsNothingJustBelowItsThreshold) {
  EXPECT_LT(heard_truly({ladder(90, 27.0)}).size(), 15);
}

TEST(FirstGeneration, StatedErrorsAreTheTrueOnes) {
  const Mixture mixture = ladder(90, 36.0);
  const auto heard = heard_truly({mixture});
  ASSERT_EQ(heard.size(), 90);
  double time_variance = 0.0;
  double frequency_variance = 0.0;
  for (const beacon::Burst& burst : heard) {
    const simulate::BurstWaveform& sent = *mixture.source_of(burst);
    const double error_hz = burst.frequency_hz.value() - calibration::band_center_hz - sent.frequency_hz;
    time_variance += std::pow((seconds_of(burst) - sent.time_s) / burst.time_sigma_s, 2) / 90.0;
    frequency_variance += std::pow(error_hz / burst.frequency_sigma_hz, 2) / 90.0;
    EXPECT_LT(burst.time_sigma_s, 20e-6);
    EXPECT_NEAR(burst.cn0_dbhz.value(), 36.0, 1.5);
  }
  // Three standard deviations of a variance from 90 values, and a little more.
  EXPECT_NEAR(time_variance, 1.1, 0.55);
  EXPECT_NEAR(frequency_variance, 1.1, 0.55);
}

TEST(FirstGeneration, TakesAnyRateWithTheBandAnywhereInside) {
  const auto beacons = measure::random_beacons(1, 2);
  for (const auto& [rate_hz, offset_hz] :
       {std::pair{8e3, 500.0}, {44.1e3, -15e3}, {250e3, 90e3}, {2.4e6, -1e6}, {100e6, 37e6}}) {
    Mixture mixture{.seconds = 0.56, .sample_rate_hz = rate_hz};
    mixture.send(beacons[0], 0.24, offset_hz + 300.0, 45.0);
    simulate::Scene scene = measure::scene_of({mixture});
    scene.info.channels[0].center_frequency_hz = calibration::band_center_hz - offset_hz;
    const auto heard = measure::hear(scene);
    ASSERT_EQ(heard.size(), 1) << rate_hz;
    EXPECT_EQ(heard[0].hex_id, beacons[0].hex_id);
    EXPECT_NEAR(seconds_of(heard[0]), 0.24, 25e-6) << rate_hz;
    EXPECT_NEAR(heard[0].frequency_hz.value(), calibration::band_center_hz + 300.0, 0.1) << rate_hz;
  }
}

TEST(FirstGeneration, EveryThreadCountGivesTheSameRecords) {
  std::vector<Mixture> channels(2, {.seconds = 30.0, .sample_rate_hz = 24e3});
  simulate::Random random(5);
  for (const simulate::Beacon& beacon : measure::random_beacons(60, 3)) {
    const double time_s = random.uniform(0.5, 29.0);
    for (Mixture& channel : channels) {
      channel.send(beacon, time_s + random.uniform(0.0, 0.05), random.uniform(-3e3, 3e3),
                   random.uniform(26.0, 45.0));
    }
  }
  channels[1].seed = 2;
  const auto records = [&](int threads) {
    std::vector<std::tuple<UtcTime, std::string, std::optional<double>, std::optional<double>>> all;
    for (const beacon::Burst& burst : heard_truly(channels, threads)) {
      all.emplace_back(burst.time, burst.message, burst.frequency_hz, burst.cn0_dbhz);
    }
    return all;
  };
  const auto on_one = records(1);
  EXPECT_GT(on_one.size(), 105);
  EXPECT_EQ(records(8), on_one);
}

TEST(FirstGeneration, BurstsThatCollideAreAllHeard) {
  Mixture mixture{.seconds = 5.0, .sample_rate_hz = 24e3};
  const auto beacons = measure::random_beacons(7, 4);
  mixture.send(beacons[0], 0.5, 1000.0, 65.0);
  mixture.send(beacons[1], 0.55, 1400.0, 35.0);
  mixture.send(beacons[2], 2.0, -300.0, 42.0);
  mixture.send(beacons[3], 2.03, -100.0, 42.0);
  mixture.send(beacons[4], 3.5, 0.0, 55.0);
  mixture.send(beacons[5], 3.6, 60.0, 45.0);
  mixture.send(beacons[6], 3.45, -500.0, 36.0);
  EXPECT_EQ(heard_truly({mixture}).size(), 7);
}

TEST(FirstGeneration, CarriersSweepsAndPulsesHideNoBurst) {
  Mixture mixture{.seconds = 12.0, .sample_rate_hz = 48e3};
  mixture.tones = {{0.0, 12.0, 0.0, 0.0, 60.0}, {0.0, 12.0, 9e3, 90.0, 55.0}};
  mixture.pulses = {{8.05, 5e-4, 100.0F}, {8.15, 5e-4, 100.0F}};
  const auto beacons = measure::random_beacons(5, 5);
  mixture.send(beacons[0], 1.0, 300.0, 35.0);
  mixture.send(beacons[1], 3.0, -60.0, 35.0);
  mixture.send(beacons[2], 6.0, 9.3e3, 35.0);
  mixture.send(beacons[3], 8.0, -12e3, 35.0);
  mixture.send(beacons[4], 10.0, 0.0, 75.0);
  EXPECT_EQ(heard_truly({mixture}).size(), 5);
}

TEST(FirstGeneration, AMessageThatHoldsTheSyncPatternAgainIsHeardAtAnyTime) {
  Mixture mixture{.seconds = 42.0, .sample_rate_hz = 24e3};
  simulate::Beacon beacon = measure::random_beacons(1, 1)[0];
  beacon.waveform.bits = beacon::frame_bits("8E33FFFE2F7FDFF" + beacon.message.substr(15));
  // Bits 41 to 64 are now the pattern, so the parity must be made again.
  beacon::Bits& bits = beacon.waveform.bits;
  dsp::BchCode::first_field().encode(std::span(bits).subspan(24, 82));
  dsp::BchCode::second_field().encode(std::span(bits).subspan(106, 38));
  for (int burst = 0; burst < 40; ++burst) {
    mixture.send(beacon, 0.5 + 1.013 * burst, 0.0, 36.0);
  }
  EXPECT_EQ(measure::hear(measure::scene_of({mixture}), {.look_back = receive::LookBack::never}).size(), 40);
}

TEST(FirstGeneration, ClutterAloneGivesNothing) {
  Mixture mixture{.seconds = 120.0, .sample_rate_hz = 24e3, .link = Link::geo};
  mixture.add_clutter();
  EXPECT_TRUE(measure::hear(measure::scene_of({mixture})).empty());
}

/// Ten minutes of a narrow channel, in which each beacon repeats as the standard has it.
Mixture repetitions(const std::vector<simulate::Beacon>& beacons, double apart_hz, double cn0_dbhz) {
  Mixture mixture{.seconds = 600.0, .sample_rate_hz = 8e3, .link = Link::geo};
  simulate::Random random(7);
  for (std::size_t index = 0; index < beacons.size(); ++index) {
    for (double time_s = random.uniform(1.0, 50.0); time_s < 599.0;) {
      mixture.send(beacons[index], time_s, apart_hz * index + 0.005 * time_s, cn0_dbhz);
      time_s += random.uniform(47.5, 52.5);
    }
  }
  return mixture;
}

TEST(Combining, NeighboursThreeHertzApartAreEachAddedUp) {
  const auto heard = heard_truly({repetitions(measure::random_beacons(6, 6), 3.0, 25.0)});
  std::set<std::string> identities;
  for (const beacon::Burst& burst : heard) {
    identities.insert(burst.hex_id);
  }
  EXPECT_EQ(identities.size(), 6);
  EXPECT_GE(std::ranges::max(heard, {}, &beacon::Burst::combined).combined, 3);
  EXPECT_GT(heard.size(), 18);
}

TEST(Combining, GivesTheSameSumsOnAnyNumberOfThreads) {
  const Mixture mixture = repetitions(measure::random_beacons(6, 6), 3.0, 25.0);
  const auto sums = [&](int threads) {
    std::vector<std::tuple<UtcTime, std::string, int>> all;
    for (const beacon::Burst& burst : heard_truly({mixture}, threads)) {
      all.emplace_back(burst.time, burst.message, burst.combined);
    }
    return all;
  };
  const auto on_one = sums(1);
  EXPECT_GT(on_one.size(), 18U);
  EXPECT_EQ(sums(5), on_one);
}

TEST(Combining, OneTransmissionIsAddedUpAcrossChannels) {
  std::vector<Mixture> channels;
  for (int index = 0; index < 6; ++index) {
    Mixture& channel =
        channels.emplace_back(Mixture{.seconds = 2.0, .sample_rate_hz = 24e3, .link = Link::meo});
    channel.seed += index;
    channel.send(measure::random_beacons(1, 7)[0], 0.8 + 0.01 * index, 900.0 * index, 26.0);
  }
  const auto heard = heard_truly(channels);
  ASSERT_GE(heard.size(), 4);
  EXPECT_GE(heard[0].combined, 3);
}

TEST(Combining, FollowsADopplerCurve) {
  Mixture mixture{.seconds = 420.0, .sample_rate_hz = 24e3, .link = Link::onboard};
  for (int burst = 0; burst < 8; ++burst) {
    const double time_s = 20.0 + 50.0 * burst;
    const double phase = (time_s - 200.0) / 130.0;
    mixture.send(measure::random_beacons(1, 8)[0], time_s, -9e3 * phase / std::hypot(1.0, phase), 26.5)
        .frequency_rate_hz_per_s = -9e3 / 130.0 / std::pow(std::hypot(1.0, phase), 3);
  }
  const auto heard = heard_truly({mixture});
  ASSERT_GE(heard.size(), 4);
  EXPECT_GE(heard[0].combined, 2);
}

TEST(SecondLook, FindsAFadedBurstButNotAnAbsentOrForeignOne) {
  const auto beacons = measure::random_beacons(2, 9);
  Mixture mixture{.seconds = 560.0, .sample_rate_hz = 8e3, .link = Link::geo};
  for (int burst = 0; burst < 10; ++burst) {
    mixture.send(beacons[0], 1.0 + 50.0 * burst, 500.0, burst == 0 ? 40.0 : 26.0);
  }
  mixture.send(beacons[1], 501.0, 500.0, 26.0).bit_rate_hz = beacons[0].waveform.bit_rate_hz;
  mixture.tones = {{550.8, 551.0, 500.0, 0.0, 28.0}};
  const auto heard = heard_truly({mixture});
  EXPECT_GE(std::ranges::count(heard, 1, &beacon::Burst::combined), 6);
  EXPECT_EQ(std::ranges::count(heard, beacons[0].hex_id, &beacon::Burst::hex_id), heard.size());
}

/// A beacon that is too faint to decode until its fourth burst, and another that is strong throughout.
Mixture rising_beacon() {
  const auto beacons = measure::random_beacons(2, 9);
  Mixture mixture{.seconds = 170.0, .sample_rate_hz = 8e3, .link = Link::geo};
  for (int burst = 0; burst < 4; ++burst) {
    mixture.send(beacons[0], 1.0 + 50.0 * burst, 500.0, burst == 3 ? 40.0 : burst == 2 ? 26.5 : 0.0);
    mixture.send(beacons[1], 11.0 + 50.0 * burst, -1500.0, 40.0);
  }
  return mixture;
}

TEST(SecondLook, GoesBackInTimeAndKeepsTheOrderOrSaysThatItDoesNot) {
  const auto times_s = [](receive::LookBack look_back) {
    std::vector<double> times;
    for (const beacon::Burst& burst :
         measure::hear(measure::scene_of({rising_beacon()}), {.look_back = look_back})) {
      times.push_back(std::round(seconds_of(burst)) * (burst.late ? -1 : 1));
    }
    return times;
  };
  EXPECT_EQ(times_s(receive::LookBack::never), (std::vector<double>{11, 61, 111, 151, 161}));
  EXPECT_EQ(times_s(receive::LookBack::in_order), (std::vector<double>{11, 61, 101, 111, 151, 161}));
  EXPECT_EQ(times_s(receive::LookBack::late), (std::vector<double>{11, 61, 111, -101, 151, 161}));
}

class Geolut : public testing::TestWithParam<std::pair<simulate::Repeater, double>> {};

TEST_P(Geolut, HearsBothPositionsThroughAnErringRepeater) {
  const simulate::Scene scene = simulate::make_scene({.link = Link::geo,
                                                      .duration_s = 480.0,
                                                      .random_beacons = 4,
                                                      .cn0_dbhz = 28.0,
                                                      .new_fix_s = 200.0,
                                                      .repeater = GetParam().first,
                                                      .carrier_error_hz = GetParam().second});
  // No code guards a short message's last six bits, and at this level one bit in twenty is wrong.
  const auto protected_part = [](const std::string& message) {
    return message.ends_with("00000000") ? message.substr(0, 20) : message;
  };
  std::set<std::string> sent;
  std::set<std::string> heard;
  for (const beacon::Burst& burst : scene.bursts) {
    sent.insert(protected_part(burst.message));
  }
  for (const beacon::Burst& burst : measure::hear(scene)) {
    const auto truth = std::ranges::find_if(scene.bursts, [&](const beacon::Burst& one) {
      return one.hex_id == burst.hex_id && std::abs(seconds_between(one.time, burst.time)) < 1e-3;
    });
    ASSERT_NE(truth, scene.bursts.end()) << burst.message;
    EXPECT_NEAR(burst.frequency_hz.value(), truth->frequency_hz.value(), 2.0);
    if (burst.complete) {
      EXPECT_EQ(protected_part(burst.message), protected_part(truth->message));
      heard.insert(protected_part(burst.message));
    }
  }
  EXPECT_GT(sent.size(), scene.beacons.size());
  EXPECT_EQ(heard, sent);
}

INSTANTIATE_TEST_SUITE_P(Repeaters, Geolut,
                         testing::Values(std::pair{simulate::Repeater::translating, 15e3},
                                         std::pair{simulate::Repeater::phase_modulated, -15e3}));

}  // namespace
}  // namespace sarlut::graph
