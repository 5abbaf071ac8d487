#include "dsp/biphase/bit_timing.hpp"

#include <gtest/gtest.h>

#include <numeric>

#include "one_burst.hpp"

namespace sarlut::dsp::biphase {
namespace {

// A biphase bit has 1.5 edges on average, so a clock that is off by x bits loses at most 3 x of its
// amplitude: 0.019 bits are half a decibel.
TEST(BitTiming, CostsLessThanHalfADecibelAtTheDecodingThreshold) {
  constexpr int trials = 100;
  std::vector<double> errors;
  for (int seed = 0; seed < trials; ++seed) {
    const OneBurst burst(seed, 31.0);
    errors.push_back(burst.timing_error(burst.demodulated().value().clock));
  }
  EXPECT_LT(std::reduce(errors.begin(), errors.end()) / trials, 0.019);
  EXPECT_LT(std::ranges::max(errors), 0.25) << "a slip";
}

}  // namespace
}  // namespace sarlut::dsp::biphase
