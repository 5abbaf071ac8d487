#include "pipeline/beacon/acceptance.hpp"

#include <gtest/gtest.h>

namespace sarlut::beacon {
namespace {

TEST(Acceptance, AnUncodedOrbitographyFieldNeedsEveryBitAtFullSize) {
  const Bits sent = bits_from_hex("FFFE2FF02114D08C864983EF408000008410");
  dsp::biphase::SoftFrame soft{.tail_llr = 100.0F};
  for (std::size_t bit = 0; bit < sent.size(); ++bit) {
    soft.llrs[bit] = sent[bit] != 0 ? 30.0F : -30.0F;
  }
  EXPECT_TRUE(accept_frame(soft).value().complete);
  soft.llrs[128] /= 2.0F;
  EXPECT_FALSE(accept_frame(soft).value().complete);
}

}  // namespace
}  // namespace sarlut::beacon
