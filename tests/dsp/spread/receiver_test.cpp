#include <gtest/gtest.h>

#include <cmath>
#include <limits>

#include "spread_scene.hpp"
#include "tools/simulate/signals/waveform.hpp"

namespace sarlut::dsp::spread {
namespace {

using simulate::SpreadWaveform;
using test::as_decoded;
using test::SpreadScene;

void expect_spread_burst(const DemodulatedBurst& found, const SpreadWaveform& sent) {
  const DemodulatedBurst truth = as_decoded(sent);
  EXPECT_EQ(found.bits, truth.bits);
  EXPECT_EQ(found.self_test, truth.self_test);
  EXPECT_EQ(found.q_sign, truth.q_sign);
  const Measurement& measured = found.measurement;
  EXPECT_NEAR(measured.time_s, sent.time_s, std::min(4 * measured.time_sigma_s, 5e-6));
  EXPECT_NEAR(measured.frequency_hz, sent.frequency_hz, std::min(4 * measured.frequency_sigma_hz, 3.0));
}

/// `sent` is in order of time.
void expect_spread_bursts(const SpreadScene& scene, const std::vector<SpreadWaveform>& sent) {
  std::vector<DemodulatedBurst> found = Receiver({scene.rate_hz}).receive(scene.window());
  std::erase_if(found, [](const DemodulatedBurst& burst) { return !burst.decoded(); });
  ASSERT_EQ(found.size(), sent.size());
  for (std::size_t index = 0; index < sent.size(); ++index) {
    expect_spread_burst(found[index], sent[index]);
  }
}

TEST(SpreadCode, BeginsAsInTheStandard) {
  const auto first_chips = [](bool self_test, std::size_t arm) {
    std::uint64_t chips = 0;
    for (std::size_t chip = 0; chip < 64; ++chip) {
      chips = chips << 1U | (code_levels(self_test)[2 * chip + arm] < 0.0F ? 1U : 0U);
    }
    return chips;
  };
  EXPECT_EQ(first_chips(false, 0), 0x8000'0108'4212'84A1U);
  EXPECT_EQ(first_chips(false, 1), 0x3F83'58BA'D030'F231U);
  EXPECT_EQ(first_chips(true, 0), 0x0F93'4A4D'4CF3'028DU);
  EXPECT_EQ(first_chips(true, 1), 0x1497'3DC7'16CD'E124U);
}

TEST(SpreadReceiver, TakesEveryChipShapeSignOfQAndCode) {
  for (int kind = 0; kind < 12; ++kind) {
    SCOPED_TRACE(kind);
    SpreadScene scene(kind);
    SpreadWaveform sent = scene.draw(30.0);
    sent.self_test = kind % 2 == 1;
    sent.q_gain = kind / 2 % 2 == 1 ? -0.87 : 1.15;
    sent.shape = static_cast<ChipShape>(kind / 4);
    expect_spread_bursts(scene, {scene.add(sent)});
  }
}

TEST(SpreadReceiver, DecodesAt28DbHzAndStatesItsErrors) {
  constexpr int trials = 30;
  Receiver receiver({120e3});
  int decoded = 0;
  double time_chi_square = 0.0;
  double frequency_chi_square = 0.0;
  double cn0_sum = 0.0;
  for (int seed = 0; seed < trials; ++seed) {
    SpreadScene scene(seed);
    const SpreadWaveform sent = scene.add(scene.draw(28.0));
    for (const DemodulatedBurst& burst : receiver.receive(scene.window())) {
      if (burst.decoded()) {
        const Measurement& measured = burst.measurement;
        EXPECT_EQ(burst.bits, as_decoded(sent).bits);
        ++decoded;
        const double middle_s = sent.time_s + chip_rate_hz / 2 / sent.chip_rate_hz;
        time_chi_square += std::pow((measured.middle_time_s - middle_s) / measured.middle_time_sigma_s, 2);
        frequency_chi_square += std::pow(
            (measured.middle_frequency_hz - sent.frequency_hz) / measured.middle_frequency_sigma_hz, 2);
        cn0_sum += measured.cn0_dbhz;
      }
    }
  }
  ASSERT_GE(decoded, 24);
  // The mean of so many squares scatters by 0.27.
  EXPECT_NEAR(time_chi_square / decoded, 1.15, 0.75);
  EXPECT_NEAR(frequency_chi_square / decoded, 1.15, 0.75);
  EXPECT_NEAR(cn0_sum / decoded, 28.0, 0.3);
}

TEST(SpreadReceiver, WorksAtAnyRateScaleAndPower) {
  for (const auto& [rate_hz, scale, cn0_dbhz] :
       {std::tuple(48e3, 1e-20F, 31.0), {76.8e3, 1e15F, 55.0}, {250e3, 1.0F, 85.0}}) {
    SpreadScene scene(1, rate_hz);
    const SpreadWaveform sent = scene.add(scene.draw(cn0_dbhz));
    for (Sample& sample : scene.samples) {
      sample *= scale;
    }
    const std::vector<DemodulatedBurst> found = Receiver({rate_hz}).receive(scene.window());
    ASSERT_EQ(found.size(), 1U) << rate_hz;
    EXPECT_EQ(found[0].bits, as_decoded(sent).bits);
    EXPECT_NEAR(found[0].measurement.time_s, sent.time_s, 2e-6);
    EXPECT_NEAR(found[0].measurement.cn0_dbhz, cn0_dbhz, 1.5);
  }
}

TEST(SpreadReceiver, SearchesTheWidthAskedForAboutTheNominalFrequency) {
  Receiver receiver({120e3, 10e3});
  for (const double offset_hz : {-9500.0, -4000.0, 6100.0}) {
    SpreadScene scene(2);
    SpreadWaveform sent = scene.draw(30.0);
    sent.frequency_hz = 12e3 + offset_hz;
    scene.add(sent);
    Window window = scene.window();
    window.nominal_hz = 12e3;
    const std::vector<DemodulatedBurst> found = receiver.receive(window);
    ASSERT_EQ(found.size(), 1U) << offset_hz;
    expect_spread_burst(found[0], sent);
  }
}

TEST(SpreadReceiver, FindsBurstsAllThroughALongWindowAndOnlyThoseItOwns) {
  SpreadScene scene(3, 100e3, 7.0);
  std::vector<SpreadWaveform> sent(14);
  for (std::size_t index = 0; index < sent.size(); ++index) {
    sent[index] = scene.add(scene.draw(31.0, 0.1 + 0.4 * index));
  }
  const std::vector<DemodulatedBurst> found = Receiver({scene.rate_hz}).receive(scene.window(0.45, 5.25));
  ASSERT_EQ(found.size(), sent.size() - 2);
  for (std::size_t index = 0; index < found.size(); ++index) {
    expect_spread_burst(found[index], sent[index + 1]);
  }
}

TEST(SpreadReceiver, FollowsATurningAircraft) {
  SpreadScene scene(4);
  SpreadWaveform sent = scene.draw(30.0);
  sent.frequency_rate_hz_per_s = -27.0;
  expect_spread_bursts(scene, {scene.add(sent)});
}

TEST(SpreadReceiver, FollowsALowSatelliteAsFarAsItsPriorReaches) {
  for (const double rate_hz_per_s : {-1.0, -104.0}) {
    SpreadScene scene(4);
    SpreadWaveform sent = scene.draw(32.0);
    sent.frequency_rate_hz_per_s = rate_hz_per_s;
    scene.add(sent);
    Window window = scene.window();
    window.rate = {-50.0, 30.0};
    const std::vector<DemodulatedBurst> found = Receiver({scene.rate_hz}).receive(window);
    ASSERT_EQ(found.size(), 1U);
    expect_spread_burst(found[0], sent);
  }
}

TEST(SpreadReceiver, FollowsAnUnsteadyCarrierAndWidensItsStatedError) {
  SpreadScene scene(5);
  SpreadWaveform sent = scene.draw(40.0);
  sent.phase_noise_rad = {0.0, 1.5, 0.2, -1.3, 0.1, 1.4, 0.3};
  scene.add(sent);
  const std::vector<DemodulatedBurst> found = Receiver({scene.rate_hz}).receive(scene.window());
  ASSERT_EQ(found.size(), 1U);
  expect_spread_burst(found[0], sent);
  EXPECT_GT(found[0].measurement.middle_frequency_sigma_hz, 0.1);
}

TEST(SpreadReceiver, BridgesLostSamples) {
  SpreadScene scene(6);
  const SpreadWaveform sent = scene.add(scene.draw(31.0));
  std::fill_n(scene.samples.begin() + 150'000, 4000, Sample());
  expect_spread_bursts(scene, {sent});
}

TEST(SpreadReceiver, HearsAWeakBurstBeneathStrongOnes) {
  SpreadScene scene(7);
  SpreadWaveform strongest = scene.draw(70.0, 0.3);
  strongest.shape = ChipShape::rectangular;
  scene.add(scene.draw(55.0, 1.3));  // Another window's.
  expect_spread_bursts(scene,
                       {scene.add(strongest), scene.add(scene.draw(31.0)), scene.add(scene.draw(50.0, 0.9))});
}

TEST(SpreadReceiver, ReportsAnEchoOnlyOnce) {
  SpreadScene scene(8);
  const SpreadWaveform sent = scene.add(scene.draw(40.0));
  SpreadWaveform echo = sent;
  echo.time_s += 1e-3;
  echo.amplitude /= 2;
  scene.add(echo);
  expect_spread_bursts(scene, {sent});
}

/// First-generation bursts, a carrier and radar pulses, each far stronger than a weak spread burst.
void add_spread_clutter(SpreadScene& scene) {
  for (const double time_s : {1.0, 1.4}) {
    simulate::add_burst(
        scene.samples, 0, scene.rate_hz,
        simulate::BurstWaveform{.bits = beacon::bits_from_hex("FFFE2F8E2E3258697FDFFD1F79F783E0F66C"),
                                .time_s = time_s,
                                .frequency_hz = -13e3 * time_s,
                                .amplitude = simulate::amplitude_for_cn0(60.0, scene.rate_hz)});
  }
  const double carrier = simulate::amplitude_for_cn0(65.0, scene.rate_hz);
  for (std::size_t n = 0; n < scene.samples.size(); ++n) {
    scene.samples[n] += Sample(std::polar(carrier, 0.1 * n));
    if (n % 2400 < 36) {
      scene.samples[n] += Sample(std::polar(300.0, scene.random.uniform(0.0, two_pi)));
    }
  }
}

TEST(SpreadReceiver, IsNeitherBlindedNorMisledByClutter) {
  SpreadScene scene(9);
  add_spread_clutter(scene);
  EXPECT_TRUE(Receiver({scene.rate_hz}).receive(scene.window()).empty());
  expect_spread_bursts(scene, {scene.add(scene.draw(32.0))});
}

TEST(SpreadReceiver, GivesNoMessageForTheBareCodeOrABrokenWord) {
  SpreadScene scene(10);
  SpreadWaveform bare = scene.draw(40.0, 0.2);
  std::ranges::fill(bare.bits, 0);
  scene.add(bare);
  SpreadWaveform broken = scene.draw(40.0, 1.1);
  std::fill(broken.bits.begin() + message_bits, broken.bits.end(), 1);
  scene.add(broken);
  expect_spread_bursts(scene, {});
}

TEST(SpreadReceiver, FindsNothingInSilenceOrAnEmptyWindow) {
  SpreadScene scene(11);
  const DemodulatedBurst known = as_decoded(scene.draw(30.0));
  std::ranges::fill(scene.samples, Sample());
  Receiver receiver({scene.rate_hz});
  for (const Window& window : {Window{.samples = reader_of({}), .last_start_s = 0.04},
                               scene.window(0.7, 0.74), scene.window(5.0, 6.0)}) {
    EXPECT_TRUE(receiver.receive(window).empty());
    EXPECT_FALSE(receiver.seek(window, known));
  }
}

TEST(SpreadReceiver, RefusesSettingsThatCannotWork) {
  EXPECT_THROW(Receiver({24e3}), std::invalid_argument);
  EXPECT_THROW(Receiver({std::numeric_limits<double>::infinity()}), std::invalid_argument);
  EXPECT_THROW(Receiver({120e3, 20e3}), std::invalid_argument);
  EXPECT_FALSE(Receiver::can_hold(100e3, 35e3));
}

TEST(SpreadSeek, FindsAKnownBurstFarBelowTheThreshold) {
  Receiver receiver({120e3});
  int found_count = 0;
  for (int seed = 0; seed < 8; ++seed) {
    SpreadScene scene(seed);
    SpreadWaveform sent = scene.draw(23.5);
    sent.self_test = seed % 2 == 1;
    sent.q_gain = seed / 2 % 2 == 1 ? -1.0 : 1.0;
    scene.add(sent);
    scene.add(scene.draw(seed < 4 ? 33.0 : 55.0));
    if (const auto found = receiver.seek(scene.window(0.69, 0.73), as_decoded(sent))) {
      expect_spread_burst(*found, sent);
      ++found_count;
    }
  }
  EXPECT_GE(found_count, 7);
}

TEST(SpreadSeek, DoesNotTakeTheNextSerialNumberForTheKnownBurst) {
  Receiver receiver({120e3});
  for (const double cn0_dbhz : {0.0, 22.0, 24.0, 26.0, 27.0, 40.0}) {
    SpreadScene scene(static_cast<std::uint64_t>(cn0_dbhz));
    DemodulatedBurst other = as_decoded(scene.add(scene.draw(cn0_dbhz)));
    other.bits[29] ^= 1U;
    EXPECT_FALSE(receiver.seek(scene.window(0.69, 0.73), other)) << cn0_dbhz;
  }
}

}  // namespace
}  // namespace sarlut::dsp::spread
