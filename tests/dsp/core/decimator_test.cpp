#include "dsp/core/decimator.hpp"

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <vector>

#include "dsp/core/oscillator.hpp"

namespace sarlut::dsp {
namespace {

/// The integer filter on each instruction set that this machine has, against the filter on floats.
class IntegerDecimator : public testing::TestWithParam<std::int64_t> {
 protected:
  void SetUp() override { hwy::SetSupportedTargetsForTest(GetParam()); }
  void TearDown() override { hwy::SetSupportedTargetsForTest(0); }

  static constexpr std::size_t outputs = 43;

  /// The error's power in dB of a full-scale tone. The outputs reach past both ends of the values.
  template <typename Value>
  static double error_db(const Decimator& decimator, SampleFormat format, const std::vector<Value>& values) {
    std::vector<float> floats(values.begin(), values.end());
    for (float& value : floats) {
      value -= format == SampleFormat::uint8 ? 127.5F : 0.0F;
    }
    const StoredSamples stored{format, false, std::as_bytes(std::span(values)), 7};
    std::vector<Sample> expected(outputs);
    std::vector<Sample> found(outputs);
    decimator.run({SampleFormat::float32, false, std::as_bytes(std::span(floats)), 7}, -6, expected);
    decimator.run(stored, -6, std::span(found).first(15));
    decimator.run(stored, 9, std::span(found).subspan(15, 9));
    decimator.run(stored, 18, std::span(found).subspan(24));
    double power = 0.0;
    for (std::size_t index = 0; index < outputs; ++index) {
      power += std::norm(found[index] - expected[index]) / outputs;
    }
    return 10 * std::log10(power) - 20 * std::log10(sizeof(Value) == 1 ? 128 : 32768);
  }
};

TEST_P(IntegerDecimator, AgreesWithFloatsOnNoiseOfEveryFormat) {
  std::mt19937 random(1);
  for (const std::size_t factor : {2, 10, 41, 416}) {
    const Decimator decimator(factor, 0.13, 0.25 / factor);
    std::vector<std::int16_t> values(60 * factor);
    std::ranges::generate(values, std::ref(random));
    EXPECT_LT(error_db(decimator, SampleFormat::int16, values), -85) << factor;
    EXPECT_LT(error_db(decimator, SampleFormat::int8, std::vector<std::int8_t>(values.begin(), values.end())),
              -85)
        << factor;
    EXPECT_LT(
        error_db(decimator, SampleFormat::uint8, std::vector<std::uint8_t>(values.begin(), values.end())),
        -85)
        << factor;
  }
}

TEST_P(IntegerDecimator, DoesNotOverflowOnAClippedToneInItsBand) {
  for (const std::size_t factor : {2, 41, 416}) {
    for (const double center : {0.0, 0.125, -0.37}) {
      std::vector<std::int16_t> values;
      for (std::size_t row = 0; row < 30 * factor; ++row) {
        const std::complex<double> tone = phasor(center * row + 0.6);
        values.push_back(tone.real() < 0 ? -32768 : 32767);
        values.push_back(tone.imag() < 0 ? -32768 : 32767);
      }
      EXPECT_LT(error_db(Decimator(factor, center, 0.25 / factor), SampleFormat::int16, values), -75)
          << factor << " " << center;
    }
  }
}

std::vector<std::int64_t> decimator_targets() {
  std::vector<std::int64_t> targets = hwy::SupportedAndGeneratedTargets();
  std::erase(targets, HWY_SSSE3);
  return targets;
}

INSTANTIATE_TEST_SUITE_P(Targets, IntegerDecimator, testing::ValuesIn(decimator_targets()),
                         [](const auto& target) { return std::string(hwy::TargetName(target.param)); });

}  // namespace
}  // namespace sarlut::dsp
