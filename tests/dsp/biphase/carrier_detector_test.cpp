#include "dsp/biphase/carrier_detector.hpp"

#include <gtest/gtest.h>

#include "one_burst.hpp"

namespace sarlut::dsp::biphase {
namespace {

// A Hann window's bin is 1.5 bins wide to noise. A carrier between two bins loses 0.5 dB on average, and as
// much again is allowed for its sweep, its place between two frames, and the higher side of the floor.
TEST(CarrierDetector, APeakStandsAsHighAsTheWindowAllows) {
  constexpr int trials = 100;
  constexpr double cn0_dbhz = 27.0;
  int found = 0;
  double share_of_ideal = 0.0;
  for (int seed = 0; seed < trials; ++seed) {
    const OneBurst burst(seed, cn0_dbhz);
    const auto candidates = find_candidates(burst.spectrogram, burst.spectrogram.frames(),
                                            {burst.place.bin - 2, burst.place.bin + 3});
    if (!candidates.empty() && std::abs(candidates[0].frame - burst.place.frame) <= 1) {
      ++found;
      share_of_ideal += (candidates[0].power / candidates[0].floor - 1.0) * 1.5 * burst.spectrogram.bin_hz() /
                        from_decibels(cn0_dbhz);
    }
  }
  EXPECT_GE(found, 98);
  EXPECT_NEAR(decibels(share_of_ideal / found), -0.5, 0.5);
}

// A bin of noise exceeds x times its mean with the probability exp(-x). Only peaks count, and only against
// the higher side of the floor, which leaves a half or so.
TEST(CarrierDetector, NoisePassesLessOftenThanAnExponentialTail) {
  constexpr float threshold = 8.0F;
  std::vector<Sample> samples(480'000);
  simulate::fill_noise(samples, 0, 1);
  test::Analysed spectrogram(OneBurst::rate_hz);
  spectrogram.analyse(samples);
  const double tail = spectrogram.frames().end * 2000.0 * std::exp(-threshold);
  const auto count = static_cast<double>(
      find_candidates(spectrogram, spectrogram.frames(), {-1000, 1000}, threshold).size());
  EXPECT_LT(count, tail);
  EXPECT_GT(count, tail / 4.0);
  // Noise of deviation 1 in I and in Q has the density 2 / rate.
  EXPECT_NEAR(decibels(spectrogram.density(quiet_floor(spectrogram, 0)) * OneBurst::rate_hz / 2.0), 0.0, 0.4);
}

}  // namespace
}  // namespace sarlut::dsp::biphase
