#include "dsp/survey/levels.hpp"

#include <algorithm>
#include <cmath>

namespace sarlut::dsp {

double full_scale(SampleFormat format) {
  if (format == SampleFormat::float32) {
    return 1.0;
  }
  return format == SampleFormat::int16 ? 32768.0 : 128.0;
}

Levels measure_levels(std::span<const Sample> samples, SampleFormat format, bool real) {
  const auto count = static_cast<double>(samples.size());
  std::complex<double> mean;
  float lowest = samples.front().real();
  float highest = lowest;
  float step = INFINITY;
  Sample before = samples.front();
  for (const Sample sample : samples) {
    mean += std::complex<double>(sample);
    const float second = real ? sample.real() : sample.imag();
    lowest = std::min({lowest, sample.real(), second});
    highest = std::max({highest, sample.real(), second});
    for (const float change : {sample.real() - before.real(), sample.imag() - before.imag()}) {
      step = change == 0.0F ? step : std::min(step, std::abs(change));
    }
    before = sample;
  }
  mean /= count;
  const double scale = full_scale(format);
  Levels levels{.dc_power = std::norm(mean) / (scale * scale)};
  if (std::isinf(step)) {
    return levels;
  }
  int at_ends = 0;
  for (const Sample sample : samples) {
    const double i = sample.real() - mean.real();
    const double q = sample.imag() - mean.imag();
    levels.power += i * i + q * q;
    levels.imbalance += std::complex(i * i - q * q, 2.0 * i * q);
    for (const float value : {sample.real(), real ? sample.real() : sample.imag()}) {
      at_ends += value == lowest || value == highest ? 1 : 0;
    }
  }
  levels.rms_steps = std::sqrt(levels.power / count / (real ? 1.0 : 2.0)) / step;
  levels.power /= count * scale * scale;
  levels.imbalance /= count * scale * scale;
  // A converter may have fewer bits than its format, so clipping is told by values that pile up at the ends
  // of their own range. Those of a very faint signal do so too, but then that range has few steps.
  constexpr float fewest_steps = 60.0F;
  const bool fills_range = highest - lowest > fewest_steps * step || highest - lowest > 1.9 * scale;
  levels.clipped_share = fills_range ? std::max(at_ends - (real ? 4 : 2), 0) / (2.0 * count) : 0.0;
  return levels;
}

}  // namespace sarlut::dsp
