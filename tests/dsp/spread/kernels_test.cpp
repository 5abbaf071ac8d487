#include "dsp/spread/spread_kernels.hpp"

#include <vector>

#include "dsp/spread/signal.hpp"
#include "tests/dsp/core/targets.hpp"
#include "tools/simulate/signals/noise.hpp"

namespace sarlut::dsp::spread {
namespace {

/// Each against the plain formula.
class SpreadKernels : public test::OnEachTarget {
 protected:
  void SetUp() override {
    simulate::fill_noise(input_, 0, 1);
    for (const Sample sample : input_) {
      numbers_.push_back(sample.imag());
    }
  }

  void expect_same(float tolerance = 1e-4F) const {
    for (std::size_t n = 0; n < output_.size(); ++n) {
      ASSERT_LT(std::abs(output_[n] - expected_[n]), tolerance) << n;
    }
  }

  std::vector<Sample> input_ = std::vector<Sample>(600);
  std::vector<Sample> output_ = input_;
  std::vector<Sample> expected_ = input_;
  std::vector<float> numbers_;
};

TEST_P(SpreadKernels, RotateClampsAndStopsAtTheEnd) {
  for (int n = 0; n < 509; ++n) {
    const Sample clamped(std::clamp(input_[n].real(), -1.5F, 1.5F),
                         std::clamp(input_[n].imag(), -1.5F, 1.5F));
    expected_[n] = clamped * Sample(0.0F, 2.0F) * Sample(std::polar(1.0, 0.3 * n));
  }
  rotate(std::span(input_).first(509), output_.data(), {0.0F, 2.0F}, 0.3, 1.5F);
  expect_same(1e-3F);
}

TEST_P(SpreadKernels, FilterPolyphaseTakesTheNearestRow) {
  constexpr std::size_t length = 2 * kernel_width;
  constexpr std::size_t phases = 4;
  std::vector<float> taps;
  for (std::size_t tap = 0; tap < (phases + 1) * length; ++tap) {
    taps.insert(taps.end(), 2, numbers_[tap]);
  }
  for (std::size_t n = 0; n < 100; ++n) {
    const double position = 0.301 + 1.57 * n;
    const auto whole = static_cast<std::size_t>(position);
    for (std::size_t tap = 0; tap < length; ++tap) {
      expected_[n] += input_[whole + tap] * numbers_[std::lround((position - whole) * phases) * length + tap];
    }
  }
  filter_polyphase(input_.data(), {taps.data(), length, phases}, 0.301, 1.57, std::span(output_).first(100));
  expect_same();
}

TEST_P(SpreadKernels, FirstPowerAbove) {
  EXPECT_EQ(first_power_above(input_, 50.0F), input_.size());
  for (const std::size_t place : {599, 593, 37, 0}) {
    input_[place] = {5.0F, -6.0F};
    EXPECT_EQ(first_power_above(input_, 50.0F), place);
  }
}

TEST_P(SpreadKernels, CorrelateSymbol) {
  for (std::size_t n = 0; n < pair_samples; n += 2) {
    for (std::size_t lag = 0; lag < lag_count; ++lag) {
      expected_[lag] += numbers_[n] * input_[n + lag];
    }
  }
  correlate_symbol(input_.data(), numbers_.data(), output_.data());
  expect_same(1e-3F);
}

TEST_P(SpreadKernels, SpreadSymbolAdds) {
  output_ = expected_ = input_;
  for (std::size_t n = 0; n < pair_samples; n += 2) {
    for (std::size_t lag = 0; lag < lag_count; ++lag) {
      expected_[n + lag] += numbers_[n] * input_[lag];
    }
  }
  spread_symbol(input_.data(), numbers_.data(), output_.data());
  expect_same();
}

TEST_P(SpreadKernels, CorrelateRuns) {
  constexpr std::size_t runs = 7;
  for (std::size_t n = 0; n < runs * run_samples; ++n) {
    for (std::size_t delay = 0; delay < kernel_width; ++delay) {
      expected_[n / run_samples * kernel_width + delay] += numbers_[n] * input_[n % 2 * 200 + n + delay];
    }
  }
  correlate_runs(input_.data(), &input_[200], numbers_.data(), std::span(output_).first(runs * kernel_width));
  expect_same();
}

SARLUT_ON_EACH_TARGET(SpreadKernels);

}  // namespace
}  // namespace sarlut::dsp::spread
