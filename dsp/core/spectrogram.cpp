#include "dsp/core/spectrogram.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "dsp/core/vectorized.hpp"
#include "dsp/core/windows.hpp"

namespace sarlut::dsp {
namespace {

constexpr std::ptrdiff_t snippet_hop = Spectrogram::snippet_bins / 2;

float* floats_of(Sample* samples) { return reinterpret_cast<float*>(samples); }
const float* floats_of(const Sample* samples) { return reinterpret_cast<const float*>(samples); }

/// Each frame's phase refers to its own start. Half a frame on, an odd bin has turned by half a cycle.
float frame_sign(std::ptrdiff_t frame, std::ptrdiff_t bin) { return (frame & bin & 1) != 0 ? -1.0F : 1.0F; }

}  // namespace

Spectrogram::Spectrogram(double sample_rate_hz)
    : sample_rate_hz_(sample_rate_hz),
      bins_(2 * static_cast<std::ptrdiff_t>(FrameAnalyser::hop_for(sample_rate_hz))),
      snippet_window_(hann_pairs(snippet_bins)),
      snippet_spectrum_(snippet_bins),
      snippet_frame_(snippet_bins) {
  for (std::ptrdiff_t bin = 0; bin < snippet_bins; ++bin) {
    const double share = static_cast<double>(std::min(bin, snippet_bins - bin)) / snippet_bins;
    const double fall = std::max(share - snippet_flat_share, 0.0) / (0.5 - snippet_flat_share);
    snippet_response_.insert(snippet_response_.end(), 2,
                             static_cast<float>((0.5 + 0.5 * std::cos(std::numbers::pi * fall)) / bins_));
  }
}

SARLUT_VECTORIZED void Spectrogram::view(std::ptrdiff_t first_frame, std::vector<const SpectrumFrame*> frames,
                                         int gain_log2) {
  range_ = {first_frame, first_frame + std::ssize(frames)};
  gain_log2_ = gain_log2;
  frames_ = std::move(frames);
  scales_.clear();
  summaries_.resize(frames_.size() * cells_);
  copies_.assign(summaries_.size(), unchanged);
  copy_count_ = 0;
  for (const SpectrumFrame* frame : frames_) {
    const int scale_log2 = frame->power > 0.0 ? gain_log2 - frame->gain_log2 : 0;
    const float scale = std::ldexp(1.0F, scale_log2);
    std::ranges::transform(
        frame->cells, &summaries_[scales_.size() * cells_], [&](kernels::PowerSummary own) {
          return kernels::PowerSummary{own.peak * scale * scale, own.mean_log2 + 2.0F * scale_log2};
        });
    scales_.push_back(scale);
  }
}

void Spectrogram::copy_cells(std::ptrdiff_t frame, std::ptrdiff_t first,
                             std::span<kernels::PowerSummary> cells) const {
  while (!cells.empty()) {
    const std::ptrdiff_t count = std::min(std::ssize(cells), cells_ - wrap(first, cells_));
    std::copy_n(&cell(frame, first), count, cells.begin());
    cells = cells.subspan(count);
    first += count;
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
  const FrameRange used = FrameRange{first_frame, first_frame + hops + 1}.within(range_);
  for (std::ptrdiff_t frame = used.first; frame < used.end; ++frame) {
    // In stretches that lie in one cell, and in which the snippet's spectrum does not wrap.
    const std::ptrdiff_t half = std::min(bins_, snippet_bins) / 2;
    for (std::ptrdiff_t offset = -half; offset < half;) {
      const std::ptrdiff_t bin = wrap(center_bin + offset, bins_);
      const std::ptrdiff_t count = std::min((offset < 0 ? 0 : half) - offset, cell_bins - bin % cell_bins);
      const std::ptrdiff_t first = wrap(offset, snippet_bins);
      const CellBins found = bins_of(frame, bin / cell_bins);
      const float* parts = floats_of(found.values + bin % cell_bins);
      std::transform(parts, parts + 2 * count, &snippet_response_[2 * first],
                     floats_of(&snippet_spectrum_[first]),
                     [scale = found.scale * frame_sign(frame, center_bin)](float value, float response) {
                       return value * response * scale;
                     });
      offset += count;
    }
    snippet_inverse_.run(snippet_spectrum_.data(), snippet_frame_.data());
    const std::ptrdiff_t start = (frame - first_frame - 1) * snippet_hop;
    const std::ptrdiff_t end = std::min(start + snippet_bins, std::ssize(snippet.samples));
    const std::ptrdiff_t first = std::max<std::ptrdiff_t>(start, 0);
    float* const sums = floats_of(&snippet.samples[first]);
    std::transform(sums, sums + 2 * (end - first), floats_of(&snippet_frame_[first - start]), sums,
                   std::plus{});
  }
  return snippet;
}

void Spectrogram::add(const Snippet& signal, float gain) {
  const std::ptrdiff_t length = std::ssize(signal.samples);
  const FrameRange used =
      FrameRange{signal.first_frame, signal.first_frame + length / snippet_hop + 1}.within(range_);
  for (std::ptrdiff_t frame = used.first; frame < used.end; ++frame) {
    const std::ptrdiff_t start = (frame - signal.first_frame - 1) * snippet_hop;
    const std::ptrdiff_t first = std::max<std::ptrdiff_t>(start, 0);
    const auto part =
        std::span(signal.samples).subspan(first, std::min(start + snippet_bins, length) - first);
    if (std::ranges::all_of(part, [](Sample sample) { return sample == Sample{}; })) {
      continue;
    }
    std::ranges::fill(snippet_frame_, Sample{});
    kernels::weigh(floats_of(part.data()),
                   std::span(snippet_window_).subspan(2 * (first - start), 2 * part.size()),
                   gain * frame_sign(frame, signal.center_bin) * bins_ / snippet_bins,
                   floats_of(&snippet_frame_[first - start]));
    snippet_forward_.run(snippet_frame_.data(), snippet_spectrum_.data());
    const std::ptrdiff_t half = std::min(bins_, snippet_bins) / 2;
    add_bins(frame, signal.center_bin, std::span(snippet_spectrum_).first(half), 1.0F);
    add_bins(frame, signal.center_bin - half, std::span(snippet_spectrum_).last(half), 1.0F);
  }
}

inline Sample* Spectrogram::bins_to_change(std::ptrdiff_t frame, std::ptrdiff_t index) {
  std::int32_t& copy = copies_[place_of(frame, index)];
  if (copy == unchanged) {
    changed_bins_.resize(std::max<std::size_t>(changed_bins_.size(), (copy_count_ + 1) * cell_bins));
    const CellBins borrowed = bins_of(frame, index);
    copy = copy_count_++;
    std::transform(floats_of(borrowed.values), floats_of(borrowed.values + cell_bins),
                   floats_of(&changed_bins_[copy * cell_bins]),
                   [scale = borrowed.scale](float part) { return part * scale; });
  }
  return &changed_bins_[copy * cell_bins];
}

SARLUT_VECTORIZED void Spectrogram::add_bins(std::ptrdiff_t frame, std::ptrdiff_t first_bin,
                                             std::span<const Sample> values, float gain) {
  while (!values.empty()) {
    const std::ptrdiff_t bin = wrap(first_bin, bins_);
    const std::ptrdiff_t count = std::min(std::ssize(values), cell_bins - bin % cell_bins);
    Sample* const whole_cell = bins_to_change(frame, bin / cell_bins);
    float* const sums = floats_of(whole_cell + bin % cell_bins);
    std::transform(sums, sums + 2 * count, floats_of(values.data()), sums,
                   [gain](float sum, float part) { return sum + gain * part; });
    kernels::summarize_power(whole_cell, cell_bins, {&summaries_[place_of(frame, bin / cell_bins)], 1});
    values = values.subspan(count);
    first_bin += count;
  }
}

void Spectrogram::subtract(const SampleStretch& signal, const FrameAnalyser& analyser) {
  const std::ptrdiff_t hop = bins_ / 2;
  const FrameRange used = FrameRange{divide_down(signal.first, hop) - 1,
                                     divide_down(signal.first + std::ssize(signal.samples), hop) + 1}
                              .within(range_);
  AlignedVector<Sample> samples(bins_);
  SpectrumFrame spectrum;
  for (std::ptrdiff_t frame = used.first; frame < used.end; ++frame) {
    reader_of(signal.samples)(frame * hop - signal.first, samples);
    analyser.analyse(samples.data(), std::ldexp(1.0, -2 * gain_log2_), spectrum);
    add_bins(frame, 0, spectrum.bins, -1.0F);
  }
}

}  // namespace sarlut::dsp
