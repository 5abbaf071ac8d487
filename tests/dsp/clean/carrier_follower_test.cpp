#include "dsp/clean/carrier_follower.hpp"

#include <gmock/gmock.h>

#include "dsp/core/oscillator.hpp"
#include "tests/dsp/core/analysed.hpp"
#include "tools/simulate/signals/noise.hpp"

namespace sarlut::dsp {
namespace {

constexpr double follower_rate_hz = 12'800.0;
constexpr double follower_tone_hz = -1234.5;

/// A tone in noise, which lasts `duration_s` about the middle of the frame that is searched.
std::vector<SteadyCarrier> carriers_around(double cn0_dbhz, double rate_hz_per_s, double duration_s,
                                           std::uint64_t seed) {
  test::Analysed spectrogram(follower_rate_hz);
  const std::ptrdiff_t middle = (carrier_reach_frames + 1) * spectrogram.bins() / 2;
  AlignedVector<Sample> samples(2 * middle);
  simulate::fill_noise(samples, 0, seed);
  const std::ptrdiff_t half =
      std::min<std::ptrdiff_t>(middle, std::lround(duration_s * follower_rate_hz / 2.0));
  std::vector<Sample> tone(
      2 * half, Sample(static_cast<float>(simulate::amplitude_for_cn0(cn0_dbhz, follower_rate_hz))));
  const double curvature = rate_hz_per_s / (follower_rate_hz * follower_rate_hz);
  mix(tone, {0.0, follower_tone_hz / follower_rate_hz - curvature * half, curvature}, tone.data());
  std::transform(tone.begin(), tone.end(), &samples[middle - half], &samples[middle - half], std::plus{});
  spectrogram.analyse(samples);
  return follow_carriers(spectrogram, carrier_reach_frames, -spectrogram.bins() / 2, spectrogram.bins() / 2);
}

TEST(CarrierFollower, MeasuresASweepingCarrierAsWellAsItSays) {
  constexpr int trials = 50;
  for (const auto& [cn0_dbhz, rate_hz_per_s] :
       {std::pair{23.0, -30.0}, {26.0, -100.0}, {45.0, -100.0}, {70.0, 0.0}}) {
    int found = 0;
    double squares = 0.0;
    for (int seed = 0; seed < trials; ++seed) {
      for (const SteadyCarrier& carrier : carriers_around(cn0_dbhz, rate_hz_per_s, 2.0, seed)) {
        ++found;
        squares += std::pow((carrier.frequency_hz - follower_tone_hz) / carrier.frequency_sigma_hz, 2);
        EXPECT_NEAR(carrier.rate_hz_per_s, rate_hz_per_s, 5.0);
        EXPECT_NEAR(carrier.cn0_dbhz, cn0_dbhz, 3.0);
      }
    }
    EXPECT_NEAR(found, trials, 5) << cn0_dbhz;
    EXPECT_LT(std::sqrt(squares / found), 1.7) << cn0_dbhz;
  }
}

TEST(CarrierFollower, IgnoresNoiseAndWhatIsAsShortAsABurst) {
  for (int seed = 0; seed < 100; ++seed) {
    EXPECT_THAT(carriers_around(50.0, -50.0, seed % 2 == 0 ? 0.52 : 0.0, seed), testing::IsEmpty()) << seed;
  }
}

}  // namespace
}  // namespace sarlut::dsp
