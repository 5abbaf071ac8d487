#include "pipeline/beacon_check/wording.hpp"
#include "tests/pipeline/beacon_check/bench.hpp"

namespace sarlut::beacon_check::bench {
namespace {

using simulate::BurstWaveform;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr std::string_view short_plb =
    R"({"protocol": "serial_user", "beacon_type": "PLB", "country_code": 710, "tac": 108, "serial_number": 9})";
constexpr std::string_view tracking_elt =
    R"({"protocol": "elt_dt_location", "country_code": 710, "tac": 108, "serial_number": 9})";

/// The simulator's power passes 90 % this long outside its nominal ends.
constexpr double keying_lead_s = 0.144e-3;

struct BiphaseLimit {
  std::string check;
  void (*set)(BurstWaveform&, double);
  double inside;
  double outside;
  std::string_view fields = epirb;
};

TEST(FirstGeneration, JustInsideEachLimitPassesAndJustOutsideFails) {
  using Burst = BurstWaveform&;
  const auto frequency = [](Burst burst, double hz) { burst.frequency_hz = hz - center_hz; };
  const auto rate = [](Burst burst, double hz) { burst.bit_rate_hz = hz; };
  const auto carrier = [](Burst burst, double s) { burst.carrier_s = s - keying_lead_s; };
  const auto length = [](Burst burst, double s) {
    burst.hold_s = s - 0.16 - burst.bits.size() / 400.1 - 2 * keying_lead_s;
  };
  const auto shortened = [](Burst burst, double s) {
    burst.carrier_s = s - burst.bits.size() / burst.bit_rate_hz - 2 * keying_lead_s;
  };
  const auto positive = [](Burst burst, double rad) {
    burst.deviation_rad = (rad + 1.1) / 2;
    burst.deviation_offset_rad = (rad - 1.1) / 2;
  };
  const auto negative = [](Burst burst, double rad) {
    burst.deviation_rad = (rad + 1.1) / 2;
    burst.deviation_offset_rad = (1.1 - rad) / 2;
  };
  const auto rise = [](Burst burst, double s) { burst.fall_time_s = std::exchange(burst.rise_time_s, s); };
  const auto fall = [](Burst burst, double s) { burst.fall_time_s = s; };
  const auto asymmetry = [](Burst burst, double share) { burst.asymmetry = share; };
  const auto step = [](Burst burst, double hz) { burst.frequency_rate_hz_per_s = hz / 0.1; };
  const std::vector<BiphaseLimit> limits{{"frequency_hz", frequency, 406'044'999, 406'045'001},
                                         {"frequency_hz", frequency, 406'071'001, 406'070'999},
                                         {"stability_hz", step, 0.72, 0.9},
                                         {"bit_rate_hz", rate, 403.95, 404.05},
                                         {"bit_rate_hz", rate, 396.05, 395.95},
                                         {"bit_rate_hz", rate, 400.37, 400.43, tracking_elt},
                                         {"carrier_s", carrier, 0.1612, 0.1620},
                                         {"carrier_s", carrier, 0.1588, 0.1580},
                                         {"burst_s", length, 0.5246, 0.5258},
                                         {"burst_s", length, 0.4438, 0.4450, short_plb},
                                         {"burst_s", shortened, 0.5154, 0.5142},
                                         {"positive_deviation_rad", positive, 1.18, 1.22},
                                         {"positive_deviation_rad", positive, 1.02, 0.98},
                                         {"negative_deviation_rad", negative, 1.18, 1.22},
                                         {"negative_deviation_rad", negative, 1.02, 0.98},
                                         {"rise_s", rise, 238e-6, 262e-6},
                                         {"rise_s", rise, 60e-6, 40e-6},
                                         {"rise_s", rise, 140e-6, 160e-6, tracking_elt},
                                         {"fall_s", fall, 238e-6, 262e-6},
                                         {"fall_s", fall, 60e-6, 40e-6},
                                         {"asymmetry", asymmetry, 0.045, 0.055},
                                         {"asymmetry", asymmetry, -0.045, -0.055}};
  Bench bench{.rate_hz = 125e3};
  for (const BiphaseLimit& limit : limits) {
    for (const bool inside : {true, false}) {
      BurstWaveform burst = first_generation(limit.fields);
      limit.set(burst, inside ? limit.inside : limit.outside);
      ++bench.seed;
      const CheckedBurst result = bench.check(burst);
      SCOPED_TRACE(limit.check + "\n" + burst_text(result));
      EXPECT_EQ(named(result, limit.check).pass, inside);
      // A burst that is too short has too little of something.
      EXPECT_EQ(result.pass(), inside && limit.set != +shortened);
    }
  }
}

TEST(FirstGeneration, EachStepOfTheMaskHoldsASpurToItsLimit) {
  // At 60 dB-Hz the noise itself lies at -40 dBc, so the last two steps take a wider margin or more signal.
  for (const auto& [name, offset_hz, limit_dbc, margin_db, cn0_dbhz] :
       {std::tuple{"mask_3khz_dbc", 6e3, -20.0, 1.0, 60.0},
        {"mask_7khz_dbc", -10e3, -30.0, 1.5, 60.0},
        {"mask_12khz_dbc", 15e3, -35.0, 3.0, 60.0},
        {"mask_24khz_dbc", -27e3, -40.0, 1.5, 70.0}}) {
    for (const double over_db : {-margin_db, margin_db}) {
      const Bench bench{.cn0_dbhz = cn0_dbhz};
      BurstWaveform spur = first_generation();
      spur.deviation_rad = 0.0;
      spur.frequency_hz += offset_hz;
      spur.amplitude = std::pow(10.0, (limit_dbc + over_db) / 20);
      const CheckedBurst result = bench.check_one(bench.samples<BurstWaveform>({first_generation(), spur}));
      EXPECT_EQ(named(result, name).pass, over_db < 0) << name << burst_text(result);
    }
  }
}

TEST(FirstGeneration, TheStatedRangesHoldTheTruth) {
  simulate::Random random(1);
  Coverage coverage;
  for (int trial = 0; trial < Coverage::trials(20); ++trial) {
    const Bench bench{
        .rate_hz = trial % 2 == 0 ? 100e3 : 48e3, .cn0_dbhz = random.uniform(54, 70), .seed = random.bits()};
    BurstWaveform burst = first_generation(trial % 3 == 0 ? short_plb : epirb);
    burst.time_s += random.uniform(0, 0.1);
    burst.frequency_hz = random.uniform(-10e3, 10e3);
    burst.frequency_rate_hz_per_s = random.uniform(0, 10);
    burst.bit_rate_hz = random.uniform(385, 415);
    burst.deviation_rad = random.uniform(0.8, 1.3);
    burst.deviation_offset_rad = random.uniform(-0.1, 0.1);
    burst.rise_time_s = random.uniform(60e-6, 400e-6);
    burst.fall_time_s = burst.rise_time_s;
    burst.asymmetry = random.uniform(0, 0.1);
    burst.carrier_s = random.uniform(0.15, 0.17);
    const CheckedBurst result = bench.check(burst);
    const double bit_s = 1 / burst.bit_rate_hz;
    const double message_s = burst.bits.size() * bit_s;
    // At 10 % of its peak, a half-bit loses a part of each edge. An offset moves that level along the edge.
    const double ramp_s = burst.rise_time_s / 0.8;
    const double shift = burst.deviation_offset_rad / burst.deviation_rad;
    const double positive_s = bit_s / 2 * (1 + burst.asymmetry) - ramp_s * (0.1 - 0.9 * shift);
    const double negative_s = bit_s / 2 * (1 - burst.asymmetry) - ramp_s * (0.1 + 0.9 * shift);
    coverage.add(
        result, "frequency_hz",
        center_hz + burst.frequency_hz + burst.frequency_rate_hz_per_s * (message_s / 2 - 24 * bit_s));
    coverage.add(result, "stability_hz", 0.1 * burst.frequency_rate_hz_per_s);
    coverage.add(result, "bit_rate_hz", burst.bit_rate_hz);
    coverage.add(result, "carrier_s", burst.carrier_s + keying_lead_s);
    coverage.add(result, "burst_s", burst.carrier_s + message_s + 2 * keying_lead_s);
    coverage.add(result, "positive_deviation_rad", burst.deviation_rad + burst.deviation_offset_rad);
    coverage.add(result, "negative_deviation_rad", burst.deviation_rad - burst.deviation_offset_rad);
    coverage.add(result, "rise_s", burst.rise_time_s);
    coverage.add(result, "fall_s", burst.rise_time_s);
    coverage.add(result, "asymmetry", std::abs(positive_s - negative_s) / (positive_s + negative_s));
  }
  coverage.expect_sound();
}

TEST(FirstGeneration, PhaseNoiseCostsNoVerdictAndTheRangesAllowForIt) {
  simulate::Random random(4);
  Coverage coverage;
  for (int trial = 0; trial < Coverage::trials(8); ++trial) {
    const Bench bench{.rate_hz = 48e3, .cn0_dbhz = random.uniform(60, 75), .seed = random.bits()};
    BurstWaveform burst = first_generation();
    burst.frequency_hz = 2e3;
    std::vector<dsp::Sample> samples = bench.samples<BurstWaveform>({burst});
    const double step_rad = std::sqrt(std::pow(10.0, random.uniform(-4, -1)) / bench.rate_hz);
    double walk_rad = 0.0;
    for (dsp::Sample& sample : samples) {
      walk_rad += random.normal(step_rad);
      sample *= std::polar(1.0F, static_cast<float>(walk_rad));
    }
    const CheckedBurst result = bench.check_one(samples);
    EXPECT_EQ(named(result, "deviation_rad").pass, true) << burst_text(result);
    EXPECT_NEAR(result.cn0_dbhz.value(), bench.cn0_dbhz, 2.0);
    coverage.add(result, "positive_deviation_rad", burst.deviation_rad);
    coverage.add(result, "rise_s", burst.rise_time_s);
    coverage.add(result, "asymmetry", 0.0);
  }
  coverage.expect_sound();
}

TEST(FirstGeneration, TheRadiosSpikeUnderTheCarrierDoesNotChangeTheDeviation) {
  const Bench bench{.rate_hz = 48e3, .cn0_dbhz = 70};
  BurstWaveform burst = first_generation();
  burst.frequency_hz = 0.0;
  std::vector<dsp::Sample> samples = bench.samples<BurstWaveform>({burst});
  const auto spike = static_cast<float>(0.1 * simulate::amplitude_for_cn0(bench.cn0_dbhz, bench.rate_hz));
  std::ranges::for_each(samples, [spike](dsp::Sample& sample) { sample += spike; });
  EXPECT_NEAR(named(bench.check_one(samples), "deviation_rad").measured.value().value, 1.1, 0.01);
}

TEST(FirstGeneration, ABeaconThatDriftsFastIsHeardAndFails) {
  for (const double hz_per_s : {-900.0, 300.0}) {
    BurstWaveform burst = first_generation();
    burst.frequency_rate_hz_per_s = hz_per_s;
    const CheckedBurst result = Bench{}.check(burst);
    EXPECT_THAT(with_verdict(result, false), ElementsAre("stability_hz")) << burst_text(result);
    EXPECT_NEAR(named(result, "stability_hz").measured.value().value, 0.1 * std::abs(hz_per_s), 0.5);
  }
}

TEST(FirstGeneration, ABeaconFarOutsideItsTolerancesIsHeard) {
  for (const auto& [rate_hz, deviation_rad] : {std::pair{412.0, 0.8}, {340.0, 0.4}, {470.0, 1.4}}) {
    BurstWaveform burst = first_generation();
    burst.bit_rate_hz = rate_hz;
    burst.deviation_rad = deviation_rad;
    burst.rise_time_s = 450e-6;
    burst.asymmetry = 0.16;
    burst.carrier_s = 0.1;
    const CheckedBurst result = Bench{}.check(burst);
    EXPECT_EQ(result.decoded.identity.hex_id, "58CC36047AFFBFF");
    EXPECT_THAT(
        with_verdict(result, false),
        testing::IsSupersetOf({"carrier_s", "bit_rate_hz", "deviation_rad", "rise_s", "fall_s", "asymmetry"}))
        << burst_text(result);
    EXPECT_EQ(named(result, "coding").pass, true);
  }
}

TEST(FirstGeneration, WrongBitsFailTheSyncOrTheCoding) {
  for (const auto& [bit, name] : {std::pair{3, "sync"}, {20, "sync"}, {50, "coding"}, {140, "coding"}}) {
    BurstWaveform burst = first_generation();
    burst.bits[bit - 1] ^= 1;
    EXPECT_THAT(with_verdict(Bench{}.check(burst), false), ElementsAre(name));
  }
  BurstWaveform early_end = first_generation();
  early_end.bits.resize(112);
  EXPECT_EQ(Bench{}.check(early_end).pass(), true);
  BurstWaveform mirrored = first_generation();
  mirrored.deviation_rad = -1.1;
  EXPECT_THAT(named(Bench{}.check(mirrored), "sync").note, HasSubstr("inverted"));
}

TEST(FirstGeneration, WhatTheRadioCannotTellGetsNoVerdict) {
  const Bench unknown_clock{.cn0_dbhz = 70, .settings = {}};
  EXPECT_THAT(with_verdict(unknown_clock.check(first_generation()), {}),
              ElementsAre("frequency_hz", "repetition_s"));

  BurstWaveform fast = first_generation();
  fast.frequency_hz = 100;
  fast.rise_time_s = 60e-6;
  const CheckedBurst narrow = Bench{.rate_hz = 12e3, .settings = {}}.check(fast);
  EXPECT_THAT(with_verdict(narrow, false), IsEmpty()) << burst_text(narrow);
  for (const char* name : {"rise_s", "mask_7khz_dbc", "mask_24khz_dbc"}) {
    EXPECT_EQ(named(narrow, name).note, bandwidth_doubt) << name;
  }

  const Bench loud{.cn0_dbhz = 85};
  std::vector<dsp::Sample> samples = loud.samples<BurstWaveform>({first_generation()});
  for (dsp::Sample& sample : samples) {
    sample = {std::clamp(sample.real(), -32.0F, 31.75F), std::clamp(sample.imag(), -32.0F, 31.75F)};
  }
  const CheckedBurst clipped = loud.check_one(samples);
  EXPECT_EQ(clipped.pass(), std::nullopt) << burst_text(clipped);
  EXPECT_EQ(named(clipped, "mask_12khz_dbc").note, clipping_doubt);

  BurstWaveform early = first_generation();
  early.time_s = 0.17;
  const CheckedBurst cut = Bench{}.check(early);
  EXPECT_THAT(with_verdict(cut, false), IsEmpty());
  EXPECT_EQ(named(cut, "carrier_s").pass, std::nullopt);
}

TEST(FirstGeneration, AGivenChannelAndTheFactoryToleranceNarrowTheLimits) {
  BurstWaveform burst = first_generation();
  burst.frequency_hz = 406'030'100 - center_hz;
  const auto verdict = [&](const Settings& settings) {
    return named(Bench{.settings = settings}.check(burst), "frequency_hz").pass;
  };
  EXPECT_EQ(verdict({0.1, {}, true}), true);
  EXPECT_EQ(verdict({0.1, 406.028e6}), false);
  EXPECT_EQ(verdict({0.1, 406.034e6, true}), false);
  EXPECT_EQ(verdict({1.0, 406.028e6}), std::nullopt);
}

TEST(FirstGeneration, EachBurstIsCheckedOnceWhereverItLiesAndAGapSpoilsNoVerdict) {
  const Bench bench{.rate_hz = 500e3, .seconds = 8.5};
  std::vector<BurstWaveform> bursts;
  for (const double time_s : {0.3, 2.7, 4.699, 5.8, 7.9}) {
    bursts.emplace_back(first_generation()).time_s = time_s;
  }
  const std::vector<dsp::Sample> samples = bench.samples(bursts);
  MemoryRecording recording(std::as_bytes(std::span(samples)), bench.rate_hz);
  recording.gap = {2'925'000, 2'930'001};
  std::vector<double> times_s;
  for (const CheckedBurst& burst : checked(recording, bench.settings)) {
    EXPECT_EQ(burst.pass(), true) << burst_text(burst);
    times_s.push_back(seconds_between(UtcTime{}, burst.time));
  }
  EXPECT_THAT(times_s, testing::Pointwise(testing::DoubleNear(1e-5), {0.3, 2.7, 4.699, 7.9}));
}

TEST(FirstGeneration, NoiseAndPlainCarriersAreNoBeacon) {
  BurstWaveform plain = first_generation();
  plain.deviation_rad = 0.0;
  const Bench bench;
  EXPECT_THAT(bench.check_all(bench.samples<BurstWaveform>({plain})), IsEmpty());
  EXPECT_THAT(bench.check_all(std::vector<dsp::Sample>(100'000)), IsEmpty());
}

TEST(Audio, GivesTheBitRateAndTheCodingAndNoOtherVerdict) {
  simulate::Random random(2);
  Coverage coverage;
  for (int trial = 0; trial < Coverage::trials(10); ++trial) {
    BurstWaveform burst = first_generation();
    burst.frequency_hz = random.uniform(-500, 500);
    burst.bit_rate_hz = trial == 0 ? 412.0 : random.uniform(378, 422);
    const std::vector<float> audio = simulate::discriminator_audio(
        {&burst, 1}, {22'050, 1.3, 60.0, random.bits(), trial % 2 == 0 ? 750e-6 : 0.0});
    MemoryRecording recording(std::as_bytes(std::span(audio)), 22'050, true);
    const std::vector<CheckedBurst> bursts = checked(recording, {.clock_error_ppm = 0.0});
    ASSERT_EQ(bursts.size(), 1U) << burst.bit_rate_hz;
    coverage.add(bursts[0], "bit_rate_hz", burst.bit_rate_hz);
    EXPECT_EQ(with_verdict(bursts[0], {}).size(), bursts[0].checks.size() - 3) << burst_text(bursts[0]);
    EXPECT_EQ(bursts[0].pass(), std::abs(burst.bit_rate_hz - 400) > 4 ? std::optional(false) : std::nullopt);
  }
  coverage.expect_sound();
}

}  // namespace
}  // namespace sarlut::beacon_check::bench
