#include "dsp/core/kernels.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <numeric>
#include <vector>

#include "dsp/core/oscillator.hpp"
#include "tests/dsp/core/targets.hpp"
#include "tools/simulate/signals/noise.hpp"

namespace sarlut::dsp::kernels {
namespace {

/// Each instruction set that this machine has, the portable one included, against the plain formula.
class Kernels : public test::OnEachTarget {
 protected:
  Kernels() {
    simulate::fill_noise(input_, 0, 1);
    simulate::fill_noise(factors_, 0, 2);
  }

  template <typename Stored>
  static void expect_converted(SampleFormat format, const std::vector<Stored>& pattern,
                               const std::vector<float>& wanted, std::size_t unusable) {
    std::vector<Stored> stored;
    for (int copy = 0; copy < 11; ++copy) {
      stored.insert(stored.end(), pattern.begin(), pattern.end());
    }
    std::vector<float> values(stored.size());
    EXPECT_EQ(convert(format, std::as_bytes(std::span(stored)).data(), values), 11 * unusable);
    for (std::size_t n = 0; n < values.size(); ++n) {
      ASSERT_EQ(values[n], wanted[n % wanted.size()]) << n;
    }
  }

  std::vector<Sample> input_ = std::vector<Sample>(2500);
  std::vector<Sample> factors_ = std::vector<Sample>(64);
  std::vector<Sample> output_ = input_;
};

TEST_P(Kernels, ConvertKeepsTheExtremesAndDropsWhatIsNoNumber) {
  expect_converted<std::uint8_t>(SampleFormat::uint8, {0, 128, 255}, {-127.5F, 0.5F, 127.5F}, 0);
  expect_converted<std::int8_t>(SampleFormat::int8, {-128, 1, 127}, {-128.0F, 1.0F, 127.0F}, 0);
  expect_converted<std::int16_t>(SampleFormat::int16, {-32768, 1, 32767}, {-32768.0F, 1.0F, 32767.0F}, 0);
  expect_converted<float>(SampleFormat::float32, {NAN, -2.5F, INFINITY}, {0.0F, -2.5F, 0.0F}, 2);
}

TEST_P(Kernels, FilterAndDecimateIsAConvolution) {
  std::vector<float> real;
  std::vector<float> imaginary;
  for (const Sample tap : factors_) {
    real.insert(real.end(), 2, tap.real());
    imaginary.insert(imaginary.end(), 2, tap.imag());
  }
  filter_and_decimate(input_.data(), 7, real, imaginary, std::span(output_).first(39));
  for (std::size_t k = 0; k < 39; ++k) {
    const Sample wanted = std::inner_product(factors_.begin(), factors_.end(), &input_[7 * k], Sample{});
    ASSERT_LT(std::abs(output_[k] - wanted), 1e-4F) << k;
    ASSERT_LT(std::abs(dot(&input_[7 * k], factors_) - wanted), 1e-4F) << k;
  }
}

TEST_P(Kernels, FilterRealsIsAConvolution) {
  const auto* values = reinterpret_cast<const float*>(input_.data());
  std::vector<float> real;
  std::vector<float> imaginary;
  for (const Sample tap : factors_) {
    real.push_back(tap.real());
    imaginary.push_back(tap.imag());
  }
  filter_reals(values, 5, real, imaginary, std::span(output_).first(39));
  for (std::size_t k = 0; k < 39; ++k) {
    ASSERT_LT(
        std::abs(output_[k] - std::inner_product(factors_.begin(), factors_.end(), values + 5 * k, Sample{})),
        1e-4F)
        << k;
  }
}

TEST_P(Kernels, RunsHaveTheirSumsAndDots) {
  const auto* values = reinterpret_cast<const float*>(input_.data());
  std::array<float, 37> sums{};
  std::array<float, 37> dots{};
  run_sums(values, 48, sums);
  run_dots(values, values + 3, 48, dots);
  for (std::size_t run = 0; run < sums.size(); ++run) {
    const float* first = values + 48 * run;
    ASSERT_NEAR(sums[run], std::accumulate(first, first + 48, 0.0F), 1e-4F) << run;
    ASSERT_NEAR(dots[run], std::inner_product(first, first + 48, first + 3, 0.0F), 1e-4F) << run;
  }
}

TEST_P(Kernels, AddRowsAddsEachValueOnceAtAnyLength) {
  const auto* values = reinterpret_cast<const float*>(input_.data());
  for (const std::size_t length : {0, 3, 16, 37, 64, 201}) {
    std::vector<float> sums(length, 1.0F);
    add_rows(std::array<WeightedRow, 2>{{{values, 2.0F}, {values + 7, -0.5F}}}, sums);
    for (std::size_t n = 0; n < length; ++n) {
      ASSERT_NEAR(sums[n], 1.0F + 2.0F * values[n] - 0.5F * values[n + 7], 1e-5F) << length << " " << n;
    }
  }
}

TEST_P(Kernels, SumMirroredPairsBinsAboutTheMiddle) {
  MirrorSums wanted;
  for (std::size_t n = 0; n < 37; ++n) {
    const Sample product = input_[100 + n] * input_[36 - n];
    const auto [weaker, stronger] = std::minmax({std::norm(input_[100 + n]), std::norm(input_[36 - n])});
    wanted = {wanted.products + product, wanted.balanced + product * weaker / stronger,
              wanted.powers + std::norm(product)};
  }
  const MirrorSums sums = sum_mirrored(std::span(input_).subspan(100, 37), &input_[36]);
  EXPECT_LT(std::abs(sums.products - wanted.products), 1e-4F);
  EXPECT_LT(std::abs(sums.balanced - wanted.balanced), 1e-4F);
  EXPECT_NEAR(sums.powers, wanted.powers, 1e-3F);
}

TEST_P(Kernels, WeighMultiplies) {
  const auto* values = reinterpret_cast<const float*>(input_.data());
  std::vector<float> products(48);
  weigh(values, {values + 100, 48}, 2.0F, products.data());
  for (std::size_t n = 0; n < products.size(); ++n) {
    ASSERT_FLOAT_EQ(products[n], 2.0F * values[n] * values[100 + n]);
  }
}

TEST_P(Kernels, RunsHaveTheirEnergyPeakAndLogarithm) {
  std::array<float, 5> energies{};
  std::array<PowerSummary, 5> summaries{};
  run_energies(input_.data(), 64, energies);
  summarize_power(input_.data(), 64, summaries);
  for (std::size_t run = 0; run < energies.size(); ++run) {
    float energy = 0.0F;
    PowerSummary wanted{};
    for (const Sample sample : std::span(input_).subspan(64 * run, 64)) {
      energy += std::norm(sample);
      wanted = {std::max(wanted.peak, std::norm(sample)),
                wanted.mean_log2 + std::log2(std::norm(sample)) / 64};
    }
    EXPECT_NEAR(energies[run], energy, 1e-3F);
    EXPECT_NEAR(summaries[run].peak, wanted.peak, 1e-4F);
    EXPECT_NEAR(summaries[run].mean_log2, wanted.mean_log2, 0.02F);
  }
}

TEST_P(Kernels, DetectPhaseTakesTheArgumentOrTheQuadrature) {
  const Sample turn(0.6F, 0.8F);
  const Sample step(0.001F, -0.002F);
  for (const bool linear : {false, true}) {
    std::vector<float> phases(factors_.size());
    detect_phase(input_.data(), factors_, turn, step, linear, phases.data());
    for (std::size_t n = 0; n < factors_.size(); ++n) {
      const Sample value = input_[n] * factors_[n] * (turn + static_cast<float>(n) * step);
      ASSERT_NEAR(phases[n], linear ? value.imag() : std::arg(value), 1e-4F) << n;
    }
  }
}

TEST_P(Kernels, MixFollowsASweepToItsLastSample) {
  const Sweep sweep{0.3, 0.137, 2e-6};
  mix(input_, sweep, output_.data());
  for (int n = 0; n < std::ssize(input_); ++n) {
    const Sample turn(phasor(sweep.start + sweep.step * n + sweep.curvature * n * n / 2.0));
    ASSERT_LT(std::abs(output_[n] - input_[n] * turn), 3e-4F * std::abs(input_[n])) << n;
  }
}

SARLUT_ON_EACH_TARGET(Kernels);

}  // namespace
}  // namespace sarlut::dsp::kernels
