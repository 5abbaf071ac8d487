#include "dsp/biphase/burst_fit.hpp"

#include <gtest/gtest.h>

#include "one_burst.hpp"

namespace sarlut::dsp::biphase {
namespace {

// With its bits known, a burst of T seconds is a chirp, whose Cramer-Rao bound in frequency at the middle is
// 6 / ((2 pi)^2 T^3 C/N0), and in rate 60 / T^2 times that. 600 trials measure a variance to 0.25 dB.
TEST(BurstFit, ReachesTheBoundInFrequencyAndStatesItsErrorInTime) {
  constexpr int trials = 600;
  constexpr double cn0_dbhz = 36.0;
  constexpr double length_s = carrier_s + long_bits * nominal_bit_s;
  constexpr double from_middle_s = carrier_s + sync_bits * nominal_bit_s - length_s / 2.0;
  const double bound = 6.0 / (two_pi * two_pi * std::pow(length_s, 3) * from_decibels(cn0_dbhz)) *
                       (1.0 + 60.0 * std::pow(from_middle_s / length_s, 2));
  double frequency_variance = 0.0;
  double time_to_stated = 0.0;
  double cn0 = 0.0;
  for (int seed = 0; seed < trials; ++seed) {
    const OneBurst burst(seed, cn0_dbhz);
    const Measurement found =
        fit_burst(burst.snippet, burst.demodulated().value(), burst.sent.bits).measurement;
    frequency_variance += std::pow(found.frequency_hz - burst.sent.frequency_hz, 2) / trials;
    time_to_stated += std::pow((found.time_s - burst.sent.time_s) / found.time_sigma_s, 2) / trials;
    cn0 += found.power / found.residual_density / trials;
  }
  EXPECT_NEAR(decibels(frequency_variance / bound), 0.0, 0.75);
  EXPECT_NEAR(decibels(time_to_stated), 0.0, 0.75);
  EXPECT_NEAR(decibels(cn0), cn0_dbhz, 0.25);
}

// A burst of 35 dB-Hz must be heard beneath one of 65.
TEST(BurstFit, TheRebuiltBurstCancelsAStrongOneByThirtyDecibels) {
  for (int seed = 0; seed < 5; ++seed) {
    const OneBurst burst(seed, 85.0);
    const Snippet rebuilt = fit_burst(burst.snippet, burst.demodulated().value(), burst.sent.bits).rebuilt;
    double before = 0.0;
    double after = 0.0;
    for (std::size_t index = 0; index < rebuilt.samples.size(); ++index) {
      before += std::norm(burst.snippet.samples[index]);
      after += std::norm(burst.snippet.samples[index] - rebuilt.samples[index]);
    }
    EXPECT_LT(decibels(after / before), -30.0) << seed;
  }
}

}  // namespace
}  // namespace sarlut::dsp::biphase
