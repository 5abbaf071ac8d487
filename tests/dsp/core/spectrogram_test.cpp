#include <gtest/gtest.h>

#include "tests/dsp/core/analysed.hpp"
#include "tools/simulate/signals/noise.hpp"

namespace sarlut::dsp {
namespace {

class TwoViews : public testing::Test {
 protected:
  TwoViews() {
    simulate::fill_noise(samples_, 0, 1);
    whole_.analyse(samples_);
    std::vector<const SpectrumFrame*> later;
    for (const SpectrumFrame& frame : std::span(whole_.own_frames).subspan(3)) {
      later.push_back(&frame);
    }
    part_.view(3, later, 2);
  }

  std::vector<Sample> samples_ = std::vector<Sample>(36'000);
  test::Analysed whole_{24e3};
  Spectrogram part_{24e3};
};

TEST_F(TwoViews, GiveOneSnippetInTheirOwnScales) {
  const Snippet one = whole_.extract(5, 6, -301);
  const Snippet other = part_.extract(5, 6, -301);
  EXPECT_EQ(other.start_s, one.start_s);
  for (std::size_t n = 0; n < one.samples.size(); ++n) {
    ASSERT_EQ(other.samples[n], 4.0F * one.samples[n]) << n;
  }
  EXPECT_FLOAT_EQ(part_.floor_around(7, 3), 16.0F * whole_.floor_around(7, 3));
}

TEST_F(TwoViews, KeepTheirChangesToThemselves) {
  const float before = whole_.power(8, 100);
  part_.add(part_.extract(5, 6, 90), -1.0F);
  EXPECT_LT(part_.power(8, 100), 1e-4F * before);
  EXPECT_LT(part_.cell(8, 1).peak, 1e-4F * whole_.cell(8, 1).peak);
  EXPECT_EQ(whole_.power(8, 100), before);
}

TEST_F(TwoViews, LoseAStretchOfSamplesThatIsSubtracted) {
  const std::ptrdiff_t hop = part_.bins() / 2;
  part_.subtract({6 * hop - 5, {&samples_[6 * hop - 5], &samples_[9 * hop + 5]}}, whole_.analyser);
  for (const std::ptrdiff_t frame : {6, 7}) {
    EXPECT_LT(part_.cell(frame, 2).peak, 1e-9F * whole_.cell(frame, 2).peak);
  }
  EXPECT_EQ(part_.cell(10, 2).peak, 16.0F * whole_.cell(10, 2).peak);
}

}  // namespace
}  // namespace sarlut::dsp
