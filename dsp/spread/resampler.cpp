#include "dsp/spread/resampler.hpp"

#include <algorithm>
#include <cmath>
#include <complex>

#include "dsp/core/oscillator.hpp"
#include "dsp/spread/spread_kernels.hpp"

// After <complex>, or its complex type is a plain struct.
#include <liquid/liquid.h>

namespace sarlut::dsp::spread {
namespace {

/// The band kept holds 95 % of a half-sine burst.
constexpr double resampler_cutoff_hz = 35e3;
constexpr std::size_t resampler_block = 1024;

}  // namespace

Resampler::Resampler(double input_rate_hz, double output_rate_hz, const Quality& quality)
    : input_rate_hz_(input_rate_hz),
      step_(input_rate_hz / output_rate_hz),
      length_(kernel_width * std::max(quality.stop_band_db > rough.stop_band_db ? 2L : 1L,
                                      std::lround(quality.span_s * input_rate_hz / kernel_width))),
      phases_(static_cast<std::size_t>(std::ceil(1.0 / (quality.time_step_s * input_rate_hz)))),
      taps_(2 * (phases_ + 1) * length_),
      input_(static_cast<std::size_t>(resampler_block * step_) + length_ + 2) {
  const double cutoff = std::min(resampler_cutoff_hz / input_rate_hz, 0.46);
  std::vector<float> prototype(phases_ * length_ + 1);
  liquid_firdes_kaiser(prototype.size(), static_cast<float>(cutoff / phases_), quality.stop_band_db, 0.0F,
                       prototype.data());
  // Row 0 is centred on its tap `length_ / 2 - 1`.
  for (std::size_t phase = 0; phase <= phases_; ++phase) {
    for (std::size_t tap = 0; tap < length_; ++tap) {
      std::fill_n(&taps_[2 * (phase * length_ + tap)], 2,
                  static_cast<float>(2 * cutoff) * prototype[(tap + 1) * phases_ - phase]);
    }
  }
}

void Resampler::run(const SampleReader& read, std::int64_t first, std::span<Sample> output) {
  for (std::size_t done = 0; done < output.size(); done += resampler_block) {
    // Days into a stream, a double would no longer time the outputs to a nanosecond.
    const long double position =
        static_cast<long double>(first + static_cast<std::int64_t>(done)) * step_ - (length_ / 2.0 - 1);
    const long double start = std::floor(position);
    read(static_cast<std::int64_t>(start), input_);
    filter_polyphase(input_.data(), {taps_.data(), length_, phases_}, static_cast<double>(position - start),
                     step_, output.subspan(done, std::min(resampler_block, output.size() - done)));
  }
}

double Resampler::response(double frequency_hz) const {
  if (std::abs(frequency_hz) >= input_rate_hz_ / 2) {
    return 0.0;
  }
  double gain = 0.0;
  for (std::size_t tap = 0; tap < length_; ++tap) {
    gain += taps_[2 * tap] * std::cos(two_pi * frequency_hz / input_rate_hz_ * (tap - (length_ / 2.0 - 1)));
  }
  return gain;
}

}  // namespace sarlut::dsp::spread
