#include "dsp/biphase/bit_trace.hpp"

#include <gtest/gtest.h>

#include "one_burst.hpp"

namespace sarlut::dsp::biphase {
namespace {

// At 26 dB-Hz the sync pattern stands 5.7 deviations over noise, but the whole message 14: with its bits
// known, only a lost carrier can spoil the timing. A tenth of a bit is well inside the peak.
TEST(BitTrace, AKnownMessageTimesABurstTooFaintToDecode) {
  int timed = 0;
  for (int seed = 0; seed < 40; ++seed) {
    const OneBurst burst(seed, 26.0);
    SoftFrame expected{.tail_llr = 10.0F};
    std::ranges::transform(burst.sent.bits, expected.llrs.begin(),
                           [](std::uint8_t bit) { return bit != 0 ? 10.0F : -10.0F; });
    const BitTrace trace = trace_bits(burst.snippet, acquire_candidate(burst.snippet).track).value();
    timed += static_cast<int>(burst.timing_error(align(trace, expected).clock) < 0.1);
  }
  EXPECT_GE(timed, 38);
}

}  // namespace
}  // namespace sarlut::dsp::biphase
