#include "dsp/biphase/soft_bits.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <span>
#include <utility>

namespace sarlut::dsp::biphase {
namespace {

using PerBit = std::array<float, long_bits>;

float mean_around(std::span<const float> values, std::size_t index, std::size_t reach) {
  const std::size_t first = index - std::min(index, reach);
  const auto part = values.subspan(first, std::min(index + reach + 1, values.size()) - first);
  return std::reduce(part.begin(), part.end()) / static_cast<float>(part.size());
}

/// Raises `variances` to the local mean of `powers`. A mean of few values is itself noisy, so each is scaled
/// down until plain noise seldom raises anything.
void raise_to_local(PerBit& variances, std::span<const float> powers) {
  for (std::size_t bit = 0; bit < powers.size(); ++bit) {
    variances[bit] =
        std::max({variances[bit], 0.72F * mean_around(powers, bit, 10), 0.35F * mean_around(powers, bit, 2)});
  }
}

/// A short collision hides in those means. So one residual far above the noise raises the variance of its bit
/// and of its neighbours, which the same signal may have turned over without a trace.
void mark_collisions(PerBit& variances, std::span<const float> residuals, float noise_variance) {
  constexpr float least_to_noise = 16.0F;  // Four deviations: noise does it to one bit in 16,000.
  constexpr float mean_to_peak = 0.5F;     // Of the power of a beat.
  constexpr std::size_t reach = 2;
  for (std::size_t bit = 0; bit < residuals.size(); ++bit) {
    if (residuals[bit] > least_to_noise * noise_variance) {
      for (std::size_t near = bit - std::min(bit, reach); near <= bit + reach && near < long_bits; ++near) {
        variances[near] = std::max(variances[near], mean_to_peak * residuals[bit]);
      }
    }
  }
}

/// Expectation-maximisation for bits of unknown sign, over the 112 that every message has.
float estimate_amplitude(const PerBit& values, const PerBit& variances) {
  float amplitude = 0.0F;
  // A faint burst needs many rounds.
  for (int round = 0; round < 12; ++round) {
    float sum = 0.0F;
    float weight = 0.0F;
    for (std::size_t bit = 0; bit < short_bits; ++bit) {
      const float evidence = amplitude * std::abs(values[bit]) / variances[bit];
      const float certainty = round == 0 || evidence > 4.0F ? 1.0F : std::tanh(evidence);
      sum += std::abs(values[bit]) * certainty / variances[bit];
      weight += 1.0F / variances[bit];
    }
    const float before = std::exchange(amplitude, sum / weight);
    if (round > 0 && before < 1.01F * amplitude) {
      break;
    }
  }
  return amplitude;
}

}  // namespace

SoftFrame weigh_bits(const BitReadings& readings) {
  const PerBit& values = readings.values;
  const float mean_square =
      std::inner_product(values.begin(), values.begin() + short_bits, values.begin(), 0.0F) / short_bits;
  if (!(mean_square > 0.0F)) {
    return {};
  }
  PerBit variances;
  variances.fill(std::max(readings.noise_variance, 1e-4F * mean_square));
  raise_to_local(variances, readings.noise_powers);
  const float amplitude = estimate_amplitude(values, variances);

  // However little the noise, a bit of half the usual size is not certain.
  const float least_variance = amplitude * amplitude / 16.0F;
  SoftFrame frame;
  for (std::size_t bit = short_bits; bit < long_bits; ++bit) {
    // A receiver's noise may burst in when the carrier goes, so no one bit decides.
    const float variance = std::max(variances[bit], least_variance);
    const float evidence = amplitude * std::abs(values[bit]) / variance;
    const float log_cosh = evidence + std::log1p(std::exp(-2.0F * evidence)) - std::numbers::ln2_v<float>;
    frame.tail_llr += std::min(log_cosh - amplitude * amplitude / (2.0F * variance), 8.0F);
  }

  // Another beacon on the same frequency and phase shows only in the size of the bits.
  PerBit misfits;
  std::ranges::transform(values, misfits.begin(), [amplitude](float value) {
    return (std::abs(value) - amplitude) * (std::abs(value) - amplitude);
  });
  const auto sent_misfits = std::span(misfits).first(frame.tail_llr > 0.0F ? long_bits : short_bits);
  raise_to_local(variances, sent_misfits);
  mark_collisions(variances, sent_misfits, readings.noise_variance);
  mark_collisions(variances, readings.noise_powers, readings.noise_variance);
  for (std::size_t bit = 0; bit < long_bits; ++bit) {
    frame.llrs[bit] = 2.0F * amplitude * values[bit] / std::max(variances[bit], least_variance);
  }
  return frame;
}

}  // namespace sarlut::dsp::biphase
