#include "dsp/core/fft_kernels.hpp"

#include "dsp/core/oscillator.hpp"
#include "tests/dsp/core/targets.hpp"
#include "tools/simulate/signals/noise.hpp"

namespace sarlut::dsp {
namespace {

class VectorTransform : public test::OnEachTarget {};

TEST_P(VectorTransform, GivesTheSumsOfTheDefinition) {
  for (const std::size_t size : {256, 512, 768, 1280, 2560, 16'384, 20'480, 24'576}) {
    ASSERT_TRUE(VectorFft::takes(size));
    AlignedVector<Sample> input(size);
    AlignedVector<Sample> output(size);
    simulate::fill_noise(input, 0, size);
    for (const bool inverse : {false, true}) {
      VectorFft(size).run(input.data(), output.data(), inverse);
      for (std::size_t bin = 0; bin < size; bin += size / 256 * 6 + 1) {
        const std::complex<double> step = phasor((inverse ? 1.0 : -1.0) * bin / size);
        std::complex<double> sum;
        for (std::size_t n = size; n-- > 0;) {
          sum = sum * step + std::complex<double>(input[n]);
        }
        ASSERT_LT(std::abs(std::complex<double>(output[bin]) - sum), 3e-6 * std::sqrt(size))
            << size << " " << bin;
      }
    }
  }
}

SARLUT_ON_EACH_TARGET(VectorTransform);

TEST(VectorTransformSizes, LeavesOtherSizesToFftw) {
  for (const std::size_t size : {0, 128, 384, 7 * 256, 15 * 256, 16'000, 1 << 18}) {
    EXPECT_FALSE(VectorFft::takes(size)) << size;
  }
}

}  // namespace
}  // namespace sarlut::dsp
