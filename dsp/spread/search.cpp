#include "dsp/spread/search.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>

#include "dsp/spread/power.hpp"
#include "dsp/spread/signal.hpp"
#include "dsp/spread/spread_kernels.hpp"

namespace sarlut::dsp::spread {
namespace {

/// Delays of 1 to this many chips. Each costs one transform and adds the same to the peak's power: 13 times
/// that of the noise at 30 dB-Hz. This many find whatever can be decoded.
constexpr std::size_t search_delays = 12;
constexpr double mean_delay_chips = (search_delays + 1) / 2.0;
/// A burst halfway between two beams loses 1 dB.
constexpr double beam_spacing_hz = 0.53 * chip_rate_hz / search_delays;

/// Larger transforms waste less on overlap, but lose more than that to the cache.
constexpr std::size_t search_size = 163'840;
constexpr std::size_t search_starts = search_size - burst_samples;
/// Keeps the rows, which are read side by side, out of each other's cache sets.
constexpr std::size_t search_stride = search_size + 72;
constexpr std::size_t level_block = 256;

constexpr float search_threshold = 11.5F;
constexpr std::size_t max_peaks_per_block = 24;
constexpr std::size_t peak_half_width = 3;

/// Template spectra are kept as bytes of this RMS, since reading them is most of the cost of using them.
constexpr float template_rms = 32.0F;
static_assert(search_delays <= max_steered_rows);

/// What `multiply_delayed` leaves of the code. Chips of two different symbols tell nothing.
void fill_chip_products(bool self_test, std::size_t delay, std::span<Sample> products) {
  const std::span<const float> code = code_levels(self_test);
  for (std::size_t n = 0; n < burst_samples; ++n) {
    products[n] = n % pair_samples + delay < pair_samples ? code[n] * code[n + delay] : 0.0F;
  }
}

std::vector<std::int8_t> make_search_templates() {
  const Fft forward(search_size, Fft::Direction::forward);
  const float scale = template_rms / std::sqrt(static_cast<float>(burst_samples));
  const auto to_byte = [scale](float part) {
    return static_cast<std::int8_t>(std::clamp(part * scale + std::copysign(0.5F, part), -127.0F, 127.0F));
  };
  constexpr std::size_t count = 2 * search_delays;
  std::vector<std::int8_t> templates(2 * count * search_size);
  AlignedVector<Sample> products(search_size);
  AlignedVector<Sample> spectrum(search_size);
  for (std::size_t index = 0; index < count; ++index) {
    fill_chip_products(index >= search_delays, 2 * (index % search_delays + 1), products);
    forward.run(products.data(), spectrum.data());
    for (std::size_t bin = 0; bin < search_size; bin += kernel_width) {
      std::int8_t* bytes = &templates[2 * (bin * count + index * kernel_width)];
      for (std::size_t lane = 0; lane < kernel_width; ++lane) {
        bytes[lane] = to_byte(spectrum[bin + lane].real());
        bytes[lane + kernel_width] = to_byte(spectrum[bin + lane].imag());
      }
    }
  }
  return templates;
}

/// Keeps the strongest peaks, and only one of those that are the same burst in neighbouring cells.
void keep_distinct(std::vector<Candidate>& peaks) {
  std::ranges::stable_sort(peaks, std::greater{}, &Candidate::strength);
  std::vector<Candidate> kept;
  for (const Candidate& peak : peaks) {
    const auto same = [&peak](const Candidate& other) {
      return other.self_test == peak.self_test && other.origin <= peak.origin + peak_half_width &&
             peak.origin <= other.origin + peak_half_width;
    };
    if (kept.size() < max_peaks_per_block && std::ranges::none_of(kept, same)) {
      kept.push_back(peak);
    }
  }
  peaks = std::move(kept);
}

}  // namespace

CodeSearch::CodeSearch(double half_width_hz)
    : beams_hz_(static_cast<std::size_t>(std::max(1.0, std::ceil(2 * half_width_hz / beam_spacing_hz)))),
      forward_(search_size, Fft::Direction::forward),
      inverse_(search_size, Fft::Direction::inverse),
      levelled_(search_size + level_block),
      scratch_(search_size),
      rows_(std::max(search_delays, 2 * beams_hz_.size()) * search_stride) {
  // Noise then comes out with a power of 1.
  const double scale = 1 / (template_rms * search_size * std::sqrt(static_cast<double>(search_delays)));
  for (std::size_t beam = 0; beam < beams_hz_.size(); ++beam) {
    beams_hz_[beam] = half_width_hz * ((2.0 * beam + 1) / beams_hz_.size() - 1);
    for (std::size_t delay = 1; delay <= search_delays; ++delay) {
      weights_.emplace_back(std::polar(scale, -two_pi * beams_hz_[beam] * delay / chip_rate_hz));
    }
  }
}

void CodeSearch::run(std::span<const Sample> stream, std::size_t first, std::size_t last,
                     std::vector<Candidate>& candidates) {
  for (; first < last; first += search_starts) {
    level(stream, first);
    correlate();
    std::vector<Candidate> peaks;
    for (std::size_t row = 0; row < 2 * beams_hz_.size(); ++row) {
      collect_peaks(row, std::min(search_starts, last - first), peaks);
    }
    keep_distinct(peaks);
    for (Candidate& peak : peaks) {
      peak.origin += first;
      candidates.push_back(peak);
    }
  }
}

/// Filters the chips, and holds the power at 1 so that one threshold serves whatever the noise does.
void CodeSearch::level(std::span<const Sample> stream, std::size_t first) {
  for (std::size_t done = 0; done < levelled_.size(); done += level_block) {
    const std::span<Sample> block = std::span(levelled_).subspan(done, level_block);
    if (first + done == 0 || first + done + level_block >= stream.size()) {
      std::ranges::fill(block, Sample());
      continue;
    }
    for (std::size_t n = 0; n < level_block; ++n) {
      block[n] = chip_filtered(&stream[first + done + n]);
    }
    const float power = mean_power(block);
    const float gain = power > 1e-20F ? 1 / std::sqrt(power) : 0.0F;
    for (Sample& sample : block) {
      sample *= gain;
    }
  }
}

void CodeSearch::correlate() {
  static const std::vector<std::int8_t> templates = make_search_templates();
  for (std::size_t row = 0; row < search_delays; ++row) {
    multiply_delayed(levelled_.data(), 2 * (row + 1), scratch_);
    forward_.run(scratch_.data(), &rows_[row * search_stride]);
  }
  correlate_and_steer({rows_.data(), search_stride, search_size, search_delays, templates.data(), weights_});
}

void CodeSearch::collect_peaks(std::size_t row, std::size_t count, std::vector<Candidate>& peaks) {
  inverse_.run(&rows_[row * search_stride], scratch_.data());
  const std::span<const Sample> sums(scratch_.data(), count);
  for (std::size_t n = first_power_above(sums, search_threshold); n < count;
       n += 1 + first_power_above(sums.subspan(n + 1), search_threshold)) {
    const double off_beam_hz = std::arg(sums[n]) * chip_rate_hz / (two_pi * mean_delay_chips);
    peaks.push_back({n, row % 2 == 1, beams_hz_[row / 2] + off_beam_hz, std::norm(sums[n])});
  }
}

}  // namespace sarlut::dsp::spread
