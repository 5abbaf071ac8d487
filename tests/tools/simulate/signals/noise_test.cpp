#include "tools/simulate/signals/noise.hpp"

#include <gtest/gtest.h>

#include <numbers>
#include <vector>

#include "tools/simulate/signals/oscillator.hpp"

namespace sarlut::simulate {
namespace {

TEST(Noise, IsWhiteCircularAndGaussianIntoItsTail) {
  std::vector<dsp::Sample> samples(500'000);
  fill_noise(samples, 0, 7, 3.0F);
  std::complex<double> mean;
  std::complex<double> square;
  std::complex<double> lagged;
  double power = 0.0;
  int beyond_2 = 0;
  int beyond_9 = 0;
  std::complex<double> before;
  for (const std::complex<double> sample : samples) {
    mean += sample;
    square += sample * sample;
    lagged += sample * std::conj(before);
    before = sample;
    const double relative = std::norm(sample) / 18.0;
    power += relative;
    beyond_2 += relative > 2.0 ? 1 : 0;
    beyond_9 += relative > 9.0 ? 1 : 0;
  }
  const double count = samples.size();
  EXPECT_NEAR(power / count, 1.0, 0.005);
  EXPECT_LT(std::abs(mean) / count, 0.02);
  EXPECT_LT(std::abs(square) / count / 18.0, 0.007);
  EXPECT_LT(std::abs(lagged) / count / 18.0, 0.005);
  EXPECT_NEAR(beyond_2 / count, std::exp(-2.0), 0.002);
  EXPECT_NEAR(beyond_9, count * std::exp(-9.0), 25);
}

TEST(Noise, DependsOnTheSeedAndTheIndexAlone) {
  std::vector<dsp::Sample> whole(100);
  std::vector<dsp::Sample> part(63);
  fill_noise(whole, 1000, 1);
  fill_noise(part, 1037, 1);
  EXPECT_TRUE(std::equal(part.begin(), part.end(), whole.begin() + 37));
  fill_noise(part, 1037, 2);
  EXPECT_EQ(std::find_first_of(part.begin(), part.end(), whole.begin(), whole.end()), part.end());
}

TEST(Noise, AmplitudeFollowsTheNoiseDensity) {
  // 50 dB-Hz in 100 kHz is as strong as the noise, whose power is 2 * 8 * 8.
  EXPECT_NEAR(amplitude_for_cn0(50.0, 100e3, 8.0), std::sqrt(128.0), 1e-9);
}

TEST(Oscillator, PhasorIsExactToOneInAMillion) {
  for (int step = -700; step < 700; ++step) {
    const double turns = step / 997.0;
    ASSERT_LT(std::abs(std::complex<double>(unit_phasor(1e7 + turns)) -
                       std::polar(1.0, 2 * std::numbers::pi * turns)),
              1e-6);
  }
}

}  // namespace
}  // namespace sarlut::simulate
