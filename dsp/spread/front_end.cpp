#include "dsp/spread/front_end.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <limits>

#include "dsp/core/statistics.hpp"
#include "dsp/spread/signal.hpp"
#include "dsp/spread/spread_kernels.hpp"

// After <complex>, or its complex type is a plain struct.
#include <liquid/liquid.h>

namespace sarlut::dsp::spread {
namespace {

// The band kept holds 95 % of a half-sine burst, and next to nothing is left at 38.4 kHz, so that a pulse can
// be moved by a fraction of a sample.
constexpr double front_end_cutoff_hz = 35e3;
constexpr double front_end_span_s = 400e-6;
constexpr float front_end_stop_band_db = 60.0F;
constexpr double front_end_time_step_s = 32e-9;
constexpr std::size_t front_end_block = 512;

/// The size of the input's ordinary samples, whatever spikes and gaps it has.
double typical_size(std::span<const Sample> input) {
  std::vector<float> sizes;
  for (std::size_t n = 0; n < input.size(); n += input.size() / 512 + 1) {
    if (input[n] != Sample()) {
      sizes.push_back(std::max(std::abs(input[n].real()), std::abs(input[n].imag())));
    }
  }
  return sizes.empty() ? 1.0 : std::clamp<double>(quantile(sizes, 0.75), 1e-36, 1e36);
}

}  // namespace

FrontEnd::FrontEnd(double sample_rate_hz)
    : sample_rate_hz_(sample_rate_hz),
      length_(kernel_width * std::max(2L, std::lround(front_end_span_s * sample_rate_hz / kernel_width))),
      phases_(static_cast<std::size_t>(std::ceil(1.0 / (front_end_time_step_s * sample_rate_hz)))),
      taps_(2 * (phases_ + 1) * length_) {
  const double cutoff = std::min(front_end_cutoff_hz / sample_rate_hz, 0.46);
  std::vector<float> prototype(phases_ * length_ + 1);
  liquid_firdes_kaiser(prototype.size(), static_cast<float>(cutoff / phases_), front_end_stop_band_db, 0.0F,
                       prototype.data());
  // Row 0 is centred on its tap `length_ / 2 - 1`.
  for (std::size_t phase = 0; phase <= phases_; ++phase) {
    for (std::size_t tap = 0; tap < length_; ++tap) {
      std::fill_n(&taps_[2 * (phase * length_ + tap)], 2,
                  static_cast<float>(2 * cutoff) * prototype[(tap + 1) * phases_ - phase]);
    }
  }
}

void FrontEnd::run(std::span<const Sample> input, double nominal_hz, std::ptrdiff_t first_index,
                   std::span<Sample> stream) {
  const double step = sample_rate_hz_ / stream_rate_hz;
  const double step_rad = -two_pi * nominal_hz / sample_rate_hz_;
  const double size = typical_size(input);
  const auto limit = static_cast<float>(std::min<double>(1e7 * size, std::numeric_limits<float>::max()));
  mixed_.resize(static_cast<std::size_t>(front_end_block * step) + length_ + 2);

  for (std::size_t done = 0; done < stream.size(); done += front_end_block) {
    const std::span<Sample> output = stream.subspan(done, std::min(front_end_block, stream.size() - done));
    const double position = (first_index + static_cast<std::ptrdiff_t>(done)) * step - (length_ / 2.0 - 1);
    const auto start = static_cast<std::ptrdiff_t>(std::floor(position));
    const std::ptrdiff_t from = std::max<std::ptrdiff_t>(start, 0);
    const std::ptrdiff_t to = std::min(start + std::ssize(mixed_), std::ssize(input));
    if (from >= to) {
      std::ranges::fill(output, Sample());
      continue;
    }
    if (to - from < std::ssize(mixed_)) {
      std::ranges::fill(mixed_, Sample());
    }
    rotate(input.subspan(from, to - from), &mixed_[from - start],
           Sample(std::polar(1 / size, step_rad * from)), step_rad, limit);
    filter_polyphase(mixed_.data(), {taps_.data(), length_, phases_}, position - start, step, output);
  }
}

double FrontEnd::response(double frequency_hz) const {
  if (std::abs(frequency_hz) >= sample_rate_hz_ / 2) {
    return 0.0;
  }
  double gain = 0.0;
  for (std::size_t tap = 0; tap < length_; ++tap) {
    gain += taps_[2 * tap] * std::cos(two_pi * frequency_hz / sample_rate_hz_ * (tap - (length_ / 2.0 - 1)));
  }
  return gain;
}

}  // namespace sarlut::dsp::spread
