#include "dsp/core/spectrogram.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "dsp/core/vectorized.hpp"
#include "dsp/core/windows.hpp"

namespace sarlut::dsp {
namespace {

constexpr double frame_s = 0.16;
constexpr std::ptrdiff_t snippet_hop = Spectrogram::snippet_bins / 2;

float* floats_of(Sample* samples) { return reinterpret_cast<float*>(samples); }

/// Each frame's phase refers to its own start. Half a frame on, an odd bin has turned by half a cycle.
float frame_sign(std::ptrdiff_t frame, std::ptrdiff_t bin) { return (frame & bin & 1) != 0 ? -1.0F : 1.0F; }

}  // namespace

Spectrogram::Spectrogram(double sample_rate_hz)
    : sample_rate_hz_(sample_rate_hz),
      bins_(2 * static_cast<std::ptrdiff_t>(hop_for(sample_rate_hz))),
      analysis_(bins_, Fft::Direction::forward),
      window_(hann_pairs(bins_)),
      snippet_window_(hann_pairs(snippet_bins)),
      windowed_(bins_),
      snippet_spectrum_(snippet_bins),
      snippet_frame_(snippet_bins) {
  for (std::ptrdiff_t bin = 0; bin < snippet_bins; ++bin) {
    const double share = static_cast<double>(std::min(bin, snippet_bins - bin)) / snippet_bins;
    const double fall = std::max(share - snippet_flat_share, 0.0) / (0.5 - snippet_flat_share);
    snippet_response_.insert(snippet_response_.end(), 2,
                             static_cast<float>((0.5 + 0.5 * std::cos(std::numbers::pi * fall)) / bins_));
  }
}

std::size_t Spectrogram::hop_for(double sample_rate_hz) {
  // Unless it measures, FFTW plans long powers of two badly: 16,384 points take twice as long as 16,000.
  constexpr std::array long_sizes{8000, 10240, 12800, 16000, 20480, 25600, 32000, 40000, 51200, 64000, 80000};
  const double wanted = frame_s * sample_rate_hz;
  if (wanted > 0.9 * long_sizes.front() && wanted < 1.1 * long_sizes.back()) {
    return std::ranges::min(long_sizes, {}, [wanted](int size) { return std::abs(size - wanted); }) / 2;
  }
  return std::max<std::size_t>(nearest_fast_size(wanted) / 2, 2 * cell_bins);
}

void Spectrogram::analyse(std::span<const Sample> samples, float gain) {
  const std::ptrdiff_t hop = bins_ / 2;
  const std::ptrdiff_t cells = bins_ / cell_bins;
  frames_ = std::max<std::ptrdiff_t>(std::ssize(samples) / hop - 1, 0);
  spectra_.resize(frames_ * bins_);
  cells_.resize(frames_ * cells);
  for (std::ptrdiff_t frame = 0; frame < frames_; ++frame) {
    Sample* spectrum = &spectra_[frame * bins_];
    kernels::weigh(reinterpret_cast<const float*>(&samples[frame * hop]), window_, gain,
                   floats_of(windowed_.data()));
    analysis_.run(windowed_.data(), spectrum);
    kernels::summarize_power(spectrum, cell_bins, std::span(cells_).subspan(frame * cells, cells));
  }
}

float Spectrogram::noise_power(float mean_log2) {
  // The logarithm of an exponential variable falls short of its mean's by Euler's constant.
  return std::exp2(mean_log2 + std::numbers::egamma_v<float> * std::numbers::log2e_v<float>);
}

std::ptrdiff_t Spectrogram::strongest_bin(std::ptrdiff_t frame, std::ptrdiff_t first,
                                          std::ptrdiff_t last) const {
  std::ptrdiff_t best = first;
  float best_power = 0.0F;
  for (std::ptrdiff_t bin = first; bin <= last; ++bin) {
    if (const float found = power(frame, bin); found > best_power) {
      best = bin;
      best_power = found;
    }
  }
  return best;
}

float Spectrogram::floor_around(std::ptrdiff_t frame, std::ptrdiff_t index) const {
  const auto level = [&](std::ptrdiff_t offset) { return cell(frame, index + offset).mean_log2; };
  return noise_power(std::max((level(-1) + level(0) + level(1)) / 3.0F, least_log2));
}

double Spectrogram::density(double bin_power) const {
  constexpr double hann_mean_square = 0.375;
  return bin_power / (hann_mean_square * static_cast<double>(bins_) * sample_rate_hz_);
}

SARLUT_VECTORIZED Snippet Spectrogram::extract(std::ptrdiff_t first_frame, std::ptrdiff_t hops,
                                               std::ptrdiff_t center_bin) {
  Snippet snippet{.samples = std::vector<Sample>(hops * snippet_hop),
                  .rate_hz = snippet_bins * bin_hz(),
                  .start_s = static_cast<double>(first_frame + 1) * hop_s(),
                  .center_hz = static_cast<double>(center_bin) * bin_hz(),
                  .first_frame = first_frame,
                  .center_bin = center_bin};
  std::ranges::fill(snippet_spectrum_, Sample{});
  const std::ptrdiff_t end_frame = std::min(first_frame + hops + 1, frames_);
  for (std::ptrdiff_t frame = std::max<std::ptrdiff_t>(first_frame, 0); frame < end_frame; ++frame) {
    const float sign = frame_sign(frame, center_bin);
    // In stretches in which neither side wraps.
    const std::ptrdiff_t half = std::min(bins_, snippet_bins) / 2;
    for (std::ptrdiff_t offset = -half; offset < half;) {
      const std::ptrdiff_t bin = wrap(center_bin + offset, bins_);
      const std::ptrdiff_t count = std::min((offset < 0 ? 0 : half) - offset, bins_ - bin);
      const std::ptrdiff_t first = wrap(offset, snippet_bins);
      const float* bins = floats_of(&spectra_[frame * bins_ + bin]);
      std::transform(bins, bins + 2 * count, &snippet_response_[2 * first],
                     floats_of(&snippet_spectrum_[first]),
                     [sign](float value, float response) { return value * response * sign; });
      offset += count;
    }
    snippet_inverse_.run(snippet_spectrum_.data(), snippet_frame_.data());
    const std::ptrdiff_t start = (frame - first_frame - 1) * snippet_hop;
    const std::ptrdiff_t end = std::min(start + snippet_bins, std::ssize(snippet.samples));
    for (std::ptrdiff_t index = std::max<std::ptrdiff_t>(start, 0); index < end; ++index) {
      snippet.samples[index] += snippet_frame_[index - start];
    }
  }
  return snippet;
}

void Spectrogram::add(const Snippet& signal, float gain) {
  const std::ptrdiff_t length = std::ssize(signal.samples);
  const std::ptrdiff_t end_frame = std::min(signal.first_frame + length / snippet_hop + 1, frames_);
  for (std::ptrdiff_t frame = std::max<std::ptrdiff_t>(signal.first_frame, 0); frame < end_frame; ++frame) {
    const std::ptrdiff_t start = (frame - signal.first_frame - 1) * snippet_hop;
    const std::ptrdiff_t first = std::max<std::ptrdiff_t>(start, 0);
    const auto part =
        std::span(signal.samples).subspan(first, std::min(start + snippet_bins, length) - first);
    if (std::ranges::all_of(part, [](Sample sample) { return sample == Sample{}; })) {
      continue;
    }
    std::ranges::fill(snippet_frame_, Sample{});
    kernels::weigh(reinterpret_cast<const float*>(part.data()),
                   std::span(snippet_window_).subspan(2 * (first - start), 2 * part.size()),
                   gain * frame_sign(frame, signal.center_bin) * bins_ / snippet_bins,
                   floats_of(&snippet_frame_[first - start]));
    snippet_forward_.run(snippet_frame_.data(), snippet_spectrum_.data());
    const std::ptrdiff_t half = std::min(bins_, snippet_bins) / 2;
    add_bins(frame, signal.center_bin, std::span(snippet_spectrum_).first(half), 1.0F);
    add_bins(frame, signal.center_bin - half, std::span(snippet_spectrum_).last(half), 1.0F);
  }
}

void Spectrogram::add_bins(std::ptrdiff_t frame, std::ptrdiff_t first_bin, std::span<const Sample> values,
                           float gain) {
  while (!values.empty()) {
    const std::ptrdiff_t bin = wrap(first_bin, bins_);
    const std::ptrdiff_t count = std::min(std::ssize(values), bins_ - bin);
    const std::ptrdiff_t first = frame * bins_ + bin;
    std::transform(values.begin(), values.begin() + count, &spectra_[first], &spectra_[first],
                   [gain](Sample value, Sample sum) { return sum + gain * value; });
    const std::ptrdiff_t first_cell = first / cell_bins;
    kernels::summarize_power(
        &spectra_[first_cell * cell_bins], cell_bins,
        std::span(cells_).subspan(first_cell, (first + count - 1) / cell_bins + 1 - first_cell));
    values = values.subspan(count);
    first_bin += count;
  }
}

}  // namespace sarlut::dsp
