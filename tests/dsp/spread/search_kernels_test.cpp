#include "dsp/spread/search_kernels.hpp"

#include <gmock/gmock.h>

#include "dsp/spread/search.hpp"
#include "tests/dsp/core/targets.hpp"
#include "tools/simulate/signals/noise.hpp"

namespace sarlut::dsp::spread {
namespace {

class SearchKernels : public test::OnEachTarget {
 protected:
  /// Levelled noise, with the code at this origin and frequency. The symbols carry random bits.
  void fill_chips(std::int64_t origin, bool self_test, double frequency_hz, float share_of_power) {
    std::vector<Sample> stream(search_size);
    simulate::fill_noise(stream, 0, 7);
    const float noise_scale = chip_level * std::sqrt((1 - share_of_power) / 2);
    std::ranges::transform(stream, stream.begin(), [=](Sample sample) { return sample * noise_scale; });
    for (std::size_t n = 0; n < burst_samples; ++n) {
      const float bit = simulate::random_bits(3, n / pair_samples * 2 + n % 2) % 2 == 0 ? 1.0F : -1.0F;
      stream[origin + n] += Sample(phasor(frequency_hz * n / stream_rate_hz + n % 2 / 4.0)) * bit *
                            code_levels(self_test)[n] * chip_level * std::sqrt(share_of_power);
    }
    std::ranges::transform(stream, chips_.parts().real,
                           [](Sample one) { return static_cast<Short>(one.real()); });
    std::ranges::transform(stream, chips_.parts().imag,
                           [](Sample one) { return static_cast<Short>(one.imag()); });
  }

  std::vector<Candidate> search(double half_width_hz) {
    const auto read = [this](std::int64_t first, std::size_t count, Parts<Short> chips) {
      std::copy_n(chips_.parts().real + first, count, chips.real);
      std::copy_n(chips_.parts().imag + first, count, chips.imag);
    };
    std::vector<Candidate> candidates;
    CodeSearch(half_width_hz).run(read, 0, CodeSearch::block_origins, candidates);
    return candidates;
  }

  PartsBuffer<Short> chips_{search_size};
};

TEST_P(SearchKernels, FindABurstWithTheStrengthThatTheoryGives) {
  // Each of eight delays adds the burst's length times the square of its share of the power.
  constexpr float share = 0.1F;
  constexpr float strength = 8 * burst_samples * share * share;
  for (const auto& [origin, self_test, frequency_hz, half_width_hz] : {std::tuple(0L, false, 300.0, 2500.0),
                                                                       {31'337L, true, -1500.0, 5000.0},
                                                                       {54'271L, false, 9000.0, 10e3}}) {
    fill_chips(origin, self_test, frequency_hz, share);
    const std::vector<Candidate> found = search(half_width_hz);
    ASSERT_EQ(found.size(), 1U) << origin;
    EXPECT_EQ(found[0].origin, origin);
    EXPECT_EQ(found[0].self_test, self_test);
    EXPECT_NEAR(found[0].frequency_hz, frequency_hz, 10.0);
    EXPECT_NEAR(found[0].strength, strength, 0.15 * strength);
  }
}

TEST_P(SearchKernels, HaveRoomForABurstWithoutNoise) {
  fill_chips(777, false, -2000.0, 1.0F);
  const std::vector<Candidate> found = search(2500.0);
  ASSERT_FALSE(found.empty());
  EXPECT_EQ(found[0].origin, 777);
  EXPECT_NEAR(found[0].frequency_hz, -2000.0, 10.0);
}

TEST_P(SearchKernels, FindPeaksAloneAndInPairsUpToTheCount) {
  const Parts<Short> plane = chips_.parts();
  plane.real[5] = -32768;
  plane.imag[40] = plane.imag[41] = 9;
  plane.real[50] = 10;
  plane.real[69] = plane.real[71] = 11;
  std::vector<std::size_t> places;
  find_peaks({&plane, 1}, 70, 100, 260, places);
  EXPECT_THAT(places, testing::ElementsAre(4, 5, 40, 69));
}

SARLUT_ON_EACH_TARGET(SearchKernels);

}  // namespace
}  // namespace sarlut::dsp::spread
