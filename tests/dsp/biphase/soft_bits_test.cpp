#include "dsp/biphase/soft_bits.hpp"

#include <gtest/gtest.h>

#include <numeric>

#include "one_burst.hpp"

namespace sarlut::dsp::biphase {
namespace {

/// Ones of size 1 in Gaussian noise, and then noise alone.
BitReadings ones_in_noise(std::size_t count, double sigma, simulate::Random& random) {
  BitReadings readings{.noise_variance = static_cast<float>(sigma * sigma)};
  for (std::size_t bit = 0; bit < long_bits; ++bit) {
    readings.values[bit] = static_cast<float>((bit < count ? 1.0 : 0.0) + random.normal(sigma));
    readings.noise_powers[bit] =
        static_cast<float>(std::pow(random.normal(sigma), 2) + std::pow(random.normal(sigma), 2)) / 2.0F;
  }
  return readings;
}

// The exact log-likelihood ratio has the mean 2 / sigma^2.
TEST(SoftBits, GuardingAgainstCollisionsCostsUnderAQuarterOfADecibelInPlainNoise) {
  constexpr int trials = 400;
  constexpr double sigma = 0.55;
  simulate::Random random(1);
  double mean = 0.0;
  for (int trial = 0; trial < trials; ++trial) {
    const SoftFrame frame = weigh_bits(ones_in_noise(long_bits, sigma, random));
    mean += std::reduce(frame.llrs.begin(), frame.llrs.end()) / (long_bits * trials);
  }
  EXPECT_NEAR(decibels(mean * sigma * sigma / 2.0), 0.0, 0.25);
}

// 32 bits at this level are evidence of 53 nats either way, with a deviation of 10.
TEST(SoftBits, TellALongBurstFromAShortOne) {
  simulate::Random random(2);
  for (int trial = 0; trial < 100; ++trial) {
    EXPECT_GT(weigh_bits(ones_in_noise(long_bits, 0.45, random)).tail_llr, 5.0F);
    EXPECT_LT(weigh_bits(ones_in_noise(short_bits, 0.45, random)).tail_llr, -5.0F);
  }
}

// Odds of 10,000 to 1, at which a bit could pass by itself, are 9.2 nats.
TEST(SoftBits, ABitTurnedRightOverIsInDoubtIfTheCollisionShowsBesideIt) {
  simulate::Random random(3);
  for (const bool in_quadrature : {true, false}) {
    BitReadings readings = ones_in_noise(long_bits, 0.05, random);
    readings.values[109] = -1.0F;
    if (in_quadrature) {
      readings.values[110] = 2.0F;
    } else {
      readings.noise_powers[110] = 1.0F;
    }
    const SoftFrame frame = weigh_bits(readings);
    EXPECT_GT(frame.llrs[109], -4.6F);
    EXPECT_GT(frame.llrs[60], 25.0F);
  }
}

}  // namespace
}  // namespace sarlut::dsp::biphase
