#include "dsp/biphase/demodulator.hpp"

#include <gtest/gtest.h>

#include "one_burst.hpp"

namespace sarlut::dsp::biphase {
namespace {

// Ideal coherent reception errs with the probability erfc(sqrt(Eb/N0)) / 2. The bits get sin^2(1.1) of the
// power, and a filter matched to square edges keeps 0.92 of their amplitude. 600 errors measure 0.1 dB.
TEST(Demodulator, LosesLessThanHalfADecibelAgainstAnIdealOne) {
  constexpr double cn0_dbhz = 31.0;
  const auto ideal_rate = [](double level_dbhz) {
    return std::erfc(0.92 * std::sin(nominal_deviation_rad) *
                     std::sqrt(from_decibels(level_dbhz) * nominal_bit_s)) /
           2.0;
  };
  double bits = 0.0;
  double errors = 0.0;
  double stated_errors = 0.0;
  for (int seed = 0; seed < 250; ++seed) {
    const OneBurst burst(seed, cn0_dbhz);
    const SoftFrame frame = burst.demodulated().value().frame;
    for (std::size_t bit = sync_bits; bit < long_bits; ++bit) {
      bits += 1.0;
      errors += (frame.llrs[bit] > 0.0F) == (burst.sent.bits[bit] != 0) ? 0.0 : 1.0;
      stated_errors += 1.0 / (1.0 + std::exp(std::abs(frame.llrs[bit])));
    }
  }
  EXPECT_LT(errors / bits, ideal_rate(cn0_dbhz - 0.5));
  EXPECT_NEAR(stated_errors / errors, 1.0, 0.2);
}

}  // namespace
}  // namespace sarlut::dsp::biphase
