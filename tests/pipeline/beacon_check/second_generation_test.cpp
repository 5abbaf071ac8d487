#include "pipeline/beacon_check/wording.hpp"
#include "tests/pipeline/beacon_check/bench.hpp"

namespace sarlut::beacon_check::bench {
namespace {

using simulate::SpreadWaveform;

constexpr double spread_rate_hz = 250e3;

SpreadWaveform second_generation() {
  return {.bits = bits_of(R"({"protocol": "second_generation", "beacon_type": "PLB", "country_code": 710,
                              "tac": 10001, "serial_number": 9})"),
          .self_test = true,
          .time_s = 0.3,
          .frequency_hz = 300};
}

/// A hum of 25 Hz on the oscillator, with this RMS in each symbol's mean phase.
void add_hum(SpreadWaveform& burst, double rms_rad) {
  const double kept = std::sin(std::numbers::pi / 6) / (std::numbers::pi / 6);
  for (int step = 0; step <= 3000; ++step) {
    burst.phase_noise_rad.push_back(std::numbers::sqrt2 * rms_rad / kept *
                                    std::cos(dsp::two_pi * 25 * step / 3000));
  }
}

struct SpreadLimit {
  std::string check;
  void (*set)(SpreadWaveform&, double);
  double inside;
  double outside;
};

TEST(SecondGeneration, JustInsideEachLimitPassesAndJustOutsideFails) {
  using Burst = SpreadWaveform&;
  const auto frequency = [](Burst burst, double hz) { burst.frequency_hz = hz; };
  const auto step = [](Burst burst, double hz) { burst.frequency_rate_hz_per_s = 6 * hz; };
  const auto rate = [](Burst burst, double hz) { burst.chip_rate_hz += hz; };
  const auto change = [](Burst burst, double hz_per_s) { burst.chip_rate_change_hz_per_s = hz_per_s; };
  const auto delay = [](Burst burst, double chips) { burst.q_delay_chips = chips; };
  const auto gain = [](Burst burst, double ratio) { burst.q_gain = ratio; };
  const std::vector<SpreadLimit> limits{{"frequency_hz", frequency, 1199, 1201},
                                        {"frequency_hz", frequency, -1199, -1201},
                                        {"stability_hz", step, 2.9, 3.1},
                                        {"chip_rate_hz", rate, 0.59, 0.61},
                                        {"chip_rate_hz", rate, -0.59, -0.61},
                                        {"chip_rate_change_hz_per_s", change, 0.55, 0.65},
                                        {"iq_offset_chips", delay, 0.507, 0.513},
                                        {"iq_offset_chips", delay, 0.493, 0.487},
                                        {"iq_imbalance", gain, 0.857, 0.843},
                                        {"iq_imbalance", gain, -1 / 0.857, -1 / 0.843},
                                        {"evm", add_hum, 0.022, 0.028}};
  Bench bench{.rate_hz = spread_rate_hz};
  for (const SpreadLimit& limit : limits) {
    for (const bool inside : {true, false}) {
      SpreadWaveform burst = second_generation();
      limit.set(burst, inside ? limit.inside : limit.outside);
      ++bench.seed;
      const CheckedBurst result = bench.check(burst);
      SCOPED_TRACE(limit.check + "\n" + burst_text(result));
      EXPECT_EQ(named(result, limit.check).pass, inside);
      EXPECT_EQ(result.pass(), inside);
    }
  }
}

TEST(SecondGeneration, TheStatedRangesHoldTheTruthForEachShapeOfChip) {
  simulate::Random random(3);
  Coverage coverage;
  for (int trial = 0; trial < Coverage::trials(12); ++trial) {
    const Bench bench{.rate_hz = spread_rate_hz, .cn0_dbhz = random.uniform(54, 66), .seed = random.bits()};
    SpreadWaveform burst = second_generation();
    burst.shape = static_cast<dsp::spread::ChipShape>(trial % 3);
    burst.self_test = trial % 2 == 0;
    burst.time_s += random.uniform(0, 0.01);
    burst.frequency_hz = random.uniform(-3e3, 3e3);
    burst.chip_rate_hz += random.uniform(-1, 1);
    burst.q_delay_chips = random.uniform(0.45, 0.55);
    burst.q_gain = random.uniform(0.75, 1.0);
    const double hum_rad = random.uniform(0.01, 0.04);
    add_hum(burst, hum_rad);
    const CheckedBurst result = bench.check(burst);
    coverage.add(result, "frequency_hz", center_hz + burst.frequency_hz);
    coverage.add(result, "chip_rate_hz", burst.chip_rate_hz);
    coverage.add(result, "chip_rate_change_hz_per_s", 0.0);
    coverage.add(result, "iq_offset_chips", burst.q_delay_chips);
    coverage.add(result, "iq_imbalance", 1 - burst.q_gain);
    coverage.add(result, "evm", hum_rad);
  }
  coverage.expect_sound();
}

TEST(SecondGeneration, ABeaconFarOutsideItsTolerancesIsHeard) {
  for (const double error_ppm : {-230.0, 75.0}) {
    SpreadWaveform burst = second_generation();
    burst.frequency_hz = 30e3;
    burst.chip_rate_hz *= 1 + 1e-6 * error_ppm;
    burst.q_delay_chips = 0.35;
    burst.q_gain = 0.6;
    std::ranges::for_each(std::span(burst.bits).last(20), [](std::uint8_t& bit) { bit ^= 1; });
    const CheckedBurst result = Bench{.rate_hz = spread_rate_hz}.check(burst);
    EXPECT_NEAR(named(result, "frequency_hz").measured.value().value, center_hz + burst.frequency_hz, 1.0);
    EXPECT_THAT(
        with_verdict(result, false),
        testing::ElementsAre("frequency_hz", "chip_rate_hz", "iq_offset_chips", "iq_imbalance", "coding"))
        << burst_text(result);
  }
}

TEST(SecondGeneration, AnUnknownClockJudgesNeitherFrequencyNorChipRate) {
  SpreadWaveform burst = second_generation();
  burst.frequency_hz = 8e3;
  burst.chip_rate_hz += 0.76;
  const CheckedBurst result = Bench{.rate_hz = spread_rate_hz, .settings = {}}.check(burst);
  EXPECT_THAT(with_verdict(result, {}), testing::ElementsAre("frequency_hz", "chip_rate_hz", "repetition_s"));
  EXPECT_EQ(result.pass(), true);
}

}  // namespace
}  // namespace sarlut::beacon_check::bench
