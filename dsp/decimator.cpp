#include "dsp/decimator.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numeric>
#include <stdexcept>
#include <vector>

// After <complex>, which decides its complex type.
#include <liquid/liquid.h>

#include "dsp/kernels.hpp"
#include "dsp/oscillator.hpp"

namespace sarlut::dsp {
namespace {

constexpr float stopband_db = 72.0F;
/// Converted samples are filtered while they are still in the first-level cache.
constexpr std::size_t tile_samples = 2560;

}  // namespace

std::size_t StoredSamples::load(std::int64_t first, std::span<Sample> samples) const {
  const auto count = static_cast<std::int64_t>(samples.size());
  const std::int64_t begin = std::clamp<std::int64_t>(first_index - first, 0, count);
  const std::int64_t end = std::clamp(end_index() - first, begin, count);
  std::fill(samples.begin(), samples.begin() + begin, Sample{});
  std::fill(samples.begin() + end, samples.end(), Sample{});
  if (begin == end) {
    return 0;
  }
  const std::byte* stored = bytes.data() + (first + begin - first_index) * bytes_per_row();
  auto* values = reinterpret_cast<float*>(samples.data() + begin);
  const auto rows = static_cast<std::size_t>(end - begin);
  const std::size_t unusable = kernels::convert(format, stored, {values, real ? rows : 2 * rows});
  for (std::size_t row = real ? rows : 0; row-- > 0;) {
    samples[begin + row] = values[row];
  }
  return unusable;
}

Decimator::Decimator(std::size_t factor, double center, double half_width)
    : factor_(factor), center_(center) {
  if (factor == 1) {
    return;
  }
  const double transition = 1.0 / static_cast<double>(factor) - 2.0 * half_width;
  if (transition <= 0.0) {
    throw std::invalid_argument("decimator: the band is wider than the output rate");
  }
  reach_ = estimate_req_filter_len(static_cast<float>(transition), stopband_db) / 2 + 1;
  std::vector<float> taps(2 * reach_ + 1);
  liquid_firdes_kaiser(taps.size(), 0.5F / static_cast<float>(factor), stopband_db, 0.0F, taps.data());
  const double gain = std::accumulate(taps.begin(), taps.end(), 0.0);

  const std::size_t vectors = (2 * taps.size() - 1) / kernels::vector_floats + 1;
  real_taps_.resize(vectors * kernels::vector_floats);
  imaginary_taps_.resize(real_taps_.size());
  for (std::size_t tap = 0; tap < taps.size(); ++tap) {
    const double lag = static_cast<double>(tap) - static_cast<double>(reach_);
    const Sample moved(taps[tap] / gain * phasor(-center * lag));
    real_taps_[2 * tap] = real_taps_[2 * tap + 1] = moved.real();
    imaginary_taps_[2 * tap] = imaginary_taps_[2 * tap + 1] = moved.imag();
  }
}

std::size_t Decimator::run(const StoredSamples& input, std::int64_t first_output,
                           std::span<Sample> output) const {
  std::size_t unusable = 0;
  if (factor_ == 1) {
    unusable = input.load(first_output, output);
  } else {
    // A tile ends with the samples that the next one starts with.
    const std::size_t overlap = real_taps_.size() / 2;
    const std::size_t tile_outputs = 4 * std::max(tile_samples / factor_ / 4, std::size_t{8});
    thread_local AlignedVector<Sample> tile;
    tile.resize(tile_outputs * factor_ + overlap);
    std::int64_t next = first_output * static_cast<std::int64_t>(factor_) - static_cast<std::int64_t>(reach_);
    input.load(next, {tile.data(), overlap});
    next += static_cast<std::int64_t>(overlap);
    for (std::size_t done = 0; done < output.size(); done += tile_outputs) {
      const std::size_t count = std::min(tile_outputs, output.size() - done);
      unusable += input.load(next, {tile.data() + overlap, count * factor_});
      next += static_cast<std::int64_t>(count * factor_);
      kernels::filter_and_decimate(tile.data(), factor_, real_taps_, imaginary_taps_,
                                   output.subspan(done, count));
      std::copy(tile.begin() + count * factor_, tile.begin() + count * factor_ + overlap, tile.begin());
    }
  }
  if (center_ != 0.0) {
    // The product needs more digits than a double has, hours into a wide capture.
    const long double step = -static_cast<long double>(center_) * factor_;
    const auto cycles = static_cast<double>(std::fmod(step * first_output, 1.0L));
    mix(output, {cycles, static_cast<double>(step), 0.0}, output.data());
  }
  return unusable;
}

}  // namespace sarlut::dsp
