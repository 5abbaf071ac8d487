#include "dsp/biphase/carrier_track.hpp"

#include <gtest/gtest.h>

#include "one_burst.hpp"

namespace sarlut::dsp::biphase {
namespace {

// The Cramer-Rao bounds for a chirp of N samples, at its middle, are 6 / N^3 for the step and 360 / N^5 for
// the curvature, each over (2 pi)^2 and the ratio of signal to noise. 2,000 trials measure a variance to 0.14
// dB.
TEST(CarrierTrack, RefiningReachesTheCramerRaoBounds) {
  constexpr int trials = 2000;
  constexpr double count = 256.0;
  const CarrierTrack truth{(count - 1.0) / 2.0, {0.1, 1e-3, 1e-6}};
  const double scale = two_pi * two_pi / 2.0;  // A carrier of power 1 in noise of power 2.
  double step_variance = 0.0;
  double curvature_variance = 0.0;
  for (int seed = 0; seed < trials; ++seed) {
    std::vector<Sample> samples(256);
    simulate::fill_noise(samples, 0, seed);
    std::ranges::transform(samples, samples.begin(), [](Sample noise) { return noise + 1.0F; });
    mix(samples, truth.from(0.0), samples.data());
    CarrierTrack track{truth.reference, {0.12, 1.3e-3, 0.0}};
    refine(track, sum_runs(samples, 8));
    step_variance += std::pow(track.phase.step - truth.phase.step, 2) / trials;
    curvature_variance += std::pow(track.phase.curvature - truth.phase.curvature, 2) / trials;
  }
  EXPECT_NEAR(decibels(step_variance * scale * std::pow(count, 3) / 6.0), 0.0, 0.45);
  EXPECT_NEAR(decibels(curvature_variance * scale * std::pow(count, 5) / 360.0), 0.0, 0.45);
}

// A phase error of variance v takes about v of a bit's power, so 0.06 costs a quarter of a decibel.
TEST(CarrierTrack, AcquisitionHoldsThePhaseOverAShortBurstAtTheDecodingThreshold) {
  constexpr int trials = 60;
  double variance = 0.0;
  for (int seed = 0; seed < trials; ++seed) {
    const OneBurst burst(seed, 30.0);
    const CarrierTrack track = acquire_candidate(burst.snippet).track;
    for (const double elapsed_s : {0.0, 0.1, 0.2}) {
      const double index = (burst.sent.time_s + elapsed_s - burst.snippet.start_s) * burst.snippet.rate_hz;
      const double true_cycles =
          burst.sent.phase_rad / two_pi +
          (burst.sent.frequency_hz + burst.sent.frequency_rate_hz_per_s * elapsed_s / 2.0) * elapsed_s -
          burst.snippet.center_hz * (burst.sent.time_s + elapsed_s);
      variance += std::pow(std::arg(phasor(track.from(index).start - true_cycles)), 2) / (3 * trials);
    }
  }
  EXPECT_LT(variance, 0.06);
}

}  // namespace
}  // namespace sarlut::dsp::biphase
