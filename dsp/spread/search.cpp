#include "dsp/spread/search.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>

#include "dsp/core/fft.hpp"
#include "dsp/spread/power.hpp"
#include "dsp/spread/signal.hpp"
#include "dsp/spread/spread_kernels.hpp"

namespace sarlut::dsp::spread {
namespace {

/// Delays of 1 to this many chips. Each costs one transform and adds the same to the peak's power: 13 times
/// that of the noise at 30 dB-Hz. This many find nearly all that can be decoded.
constexpr std::size_t search_delays = 8;
constexpr double mean_delay_chips = (search_delays + 1) / 2.0;
/// A burst halfway between two beams loses 1 dB.
constexpr double beam_spacing_hz = 0.53 * chip_rate_hz / search_delays;

constexpr std::size_t block_rows = 128;
using StripValues = std::array<Sample, block_rows * kernel_width>;

constexpr float search_threshold = 10.0F;
/// A peak that noise could have made counts only if its phase puts it within its own beam.
constexpr float clear_peak = 16.0F;
constexpr double own_beam_hz = 0.7 * beam_spacing_hz;
constexpr std::size_t max_peaks_per_block = 48;
constexpr std::size_t peak_half_width = 3;

/// Template spectra are kept as bytes of this RMS, since reading them is most of the cost of using them.
constexpr float template_rms = 32.0F;

/// What delaying and multiplying leaves of the code. Chips of two different symbols tell nothing.
void fill_chip_products(bool self_test, std::size_t delay, std::span<Sample> products) {
  const std::span<const float> code = code_levels(self_test);
  for (std::size_t n = 0; n < burst_samples; ++n) {
    products[n] = n % pair_samples + delay < pair_samples ? code[n] * code[n + delay] : 0.0F;
  }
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

/// A stretch of the stream that is correlated at once, laid out as a matrix. Its transform is taken down the
/// columns and then along the rows, so that each step works in the cache, and the spectrum is never put in
/// order (Bailey, "FFTs in external or hierarchical memory", 1990). Threads share it.
class CodeSearch::Block {
 public:
  /// The longer block wastes less on overlap.
  static const Block& for_starts(std::size_t count) {
    constexpr std::size_t short_columns = 1280;
    if (count <= block_rows * short_columns - burst_samples) {
      static const Block short_block(short_columns);
      return short_block;
    }
    static const Block long_block(2048);
    return long_block;
  }

  [[nodiscard]] std::size_t size() const { return block_rows * columns; }
  [[nodiscard]] std::size_t starts() const { return size() - burst_samples; }
  [[nodiscard]] std::size_t plane() const { return block_rows * stride + kernel_width; }
  /// The conjugates of the factors between the two steps, for the strip that starts at `column`.
  [[nodiscard]] Strip<const Sample> twiddles(std::size_t column) const {
    return {&twiddles_[column * block_rows]};
  }
  [[nodiscard]] const std::int8_t* templates(std::size_t row) const {
    return &templates_[row * columns * 4 * search_delays];
  }

  std::size_t columns;
  /// Leaves room for the delays to reach past a row's end, and keeps rows out of each other's cache sets.
  std::size_t stride = columns + 24;
  Fft down{block_rows, Fft::Direction::forward, kernel_width};
  Fft along{columns, Fft::Direction::forward};

 private:
  explicit Block(std::size_t column_count)
      : columns(column_count), twiddles_(size()), templates_(4 * search_delays * size()) {
    for (std::size_t column = 0; column < columns; ++column) {
      const std::complex<double> step = std::polar(1.0, two_pi * column / size());
      std::complex<double> twiddle = 1.0;
      for (std::size_t row = 0; row < block_rows; ++row, twiddle *= step) {
        twiddles_[(column / kernel_width * block_rows + row) * kernel_width + column % kernel_width] =
            Sample(twiddle);
      }
    }
    const Fft forward(size(), Fft::Direction::forward);
    AlignedVector<Sample> products(size());
    AlignedVector<Sample> spectrum(size());
    for (std::size_t index = 0; index < 2 * search_delays; ++index) {
      fill_chip_products(index % 2 == 1, 2 * (index / 2 + 1), products);
      forward.run(products.data(), spectrum.data());
      store_template(index, spectrum);
    }
  }

  void store_template(std::size_t index, std::span<const Sample> spectrum) {
    const float scale = template_rms / std::sqrt(static_cast<float>(burst_samples));
    const auto to_byte = [scale](float part) {
      return static_cast<std::int8_t>(std::clamp(part * scale + std::copysign(0.5F, part), -127.0F, 127.0F));
    };
    for (std::size_t column = 0; column < columns; column += kernel_width) {
      for (std::size_t row = 0; row < block_rows; ++row) {
        std::int8_t* bytes =
            &templates_[(row * columns + column) * 4 * search_delays + 2 * kernel_width * index];
        for (std::size_t lane = 0; lane < kernel_width; ++lane) {
          const Sample bin = spectrum[(column + lane) * block_rows + row];
          bytes[lane] = to_byte(bin.real());
          bytes[lane + kernel_width] = to_byte(bin.imag());
        }
      }
    }
  }

  AlignedVector<Sample> twiddles_;
  AlignedVector<std::int8_t> templates_;
};

CodeSearch::CodeSearch(double half_width_hz) {
  const double pairs = std::max(1.0, std::ceil(half_width_hz / beam_spacing_hz));
  for (int pair = 0; pair < pairs; ++pair) {
    const double beam_hz = half_width_hz * (pair + 0.5) / pairs;
    beams_hz_.insert(beams_hz_.end(), {beam_hz, -beam_hz});
    for (std::size_t delay = 1; delay <= search_delays; ++delay) {
      weights_.emplace_back(std::polar(1.0, two_pi * beam_hz * delay / chip_rate_hz));
    }
  }
}

void CodeSearch::run(std::span<const Sample> stream, std::size_t first, std::size_t last,
                     std::vector<Candidate>& candidates) {
  while (first < last) {
    const Block& block = Block::for_starts(last - first);
    if (levelled_.size() < block.plane()) {
      levelled_.resize(block.plane());
      planes_.resize(std::max(search_delays, 2 * beams_hz_.size()) * block.plane());
      spectra_.resize((search_delays + 4) * block.stride);
    }
    level(stream, first, block);
    correlate(block);
    std::vector<Candidate> peaks;
    collect_peaks(block, std::min(block.starts(), last - first), peaks);
    keep_distinct(peaks);
    for (Candidate& peak : peaks) {
      peak.origin += first;
      candidates.push_back(peak);
    }
    first += block.starts();
  }
}

void CodeSearch::level(std::span<const Sample> stream, std::size_t first, const Block& block) {
  for (std::size_t done = 0; done < block.size(); done += level_run) {
    const std::span<Sample> run(&levelled_[done / block.columns * block.stride + done % block.columns],
                                level_run);
    if (first + done == 0 || first + done + level_run >= stream.size()) {
      std::ranges::fill(run, Sample());
    } else {
      level_chips(&stream[first + done], run);
    }
  }
  for (std::size_t row = 0; row < block_rows; ++row) {
    std::copy_n(&levelled_[(row + 1) % block_rows * block.stride], 2 * search_delays,
                &levelled_[row * block.stride + block.columns]);
  }
}

/// Does all but the last transform. It works on conjugates, so that forward transforms serve as inverse ones.
void CodeSearch::correlate(const Block& block) {
  alignas(64) StripValues products;
  alignas(64) StripValues transformed;
  for (std::size_t column = 0; column < block.columns; column += kernel_width) {
    const Sample* early = &levelled_[column];
    for (std::size_t delay = 0; delay < search_delays; ++delay) {
      multiply_strips({early + 2 * (delay + 1), block.stride}, {early, block.stride}, block_rows,
                      {products.data()});
      block.down.run(products.data(), transformed.data());
      multiply_strips({transformed.data()}, block.twiddles(column), block_rows,
                      {&planes_[delay * block.plane() + column], block.stride});
    }
  }
  Sample* const sums = &spectra_[search_delays * block.stride];
  for (std::size_t row = 0; row < block_rows; ++row) {
    const auto row_of = [&](std::size_t plane) {
      return &planes_[plane * block.plane() + row * block.stride];
    };
    for (std::size_t delay = 0; delay < search_delays; ++delay) {
      block.along.run(row_of(delay), &spectra_[delay * block.stride]);
    }
    for (std::size_t pair = 0; 2 * pair < beams_hz_.size(); ++pair) {
      correlate_and_steer({spectra_.data(), sums, block.stride, block.columns, block.templates(row),
                           std::span(weights_).subspan(pair * search_delays, search_delays)});
      for (std::size_t sum = 0; sum < 4; ++sum) {
        block.along.run(sums + sum * block.stride, row_of(4 * pair + sum));
      }
    }
  }
}

void CodeSearch::collect_peaks(const Block& block, std::size_t count, std::vector<Candidate>& peaks) const {
  const auto noise = static_cast<float>(std::pow(template_rms * block.size(), 2) * search_delays);
  alignas(64) StripValues turned;
  alignas(64) StripValues transformed;
  const std::span<const Sample> sums(transformed.data(), (count / block.columns + 1) * kernel_width);
  for (std::size_t column = 0; column < block.columns; column += kernel_width) {
    for (std::size_t plane = 0; plane < 2 * beams_hz_.size(); ++plane) {
      multiply_strips({&planes_[plane * block.plane() + column], block.stride}, block.twiddles(column),
                      block_rows, {turned.data()});
      block.down.run(turned.data(), transformed.data());
      for (std::size_t n = first_power_above(sums, search_threshold * noise); n < sums.size();
           n += 1 + first_power_above(sums.subspan(n + 1), search_threshold * noise)) {
        const double off_beam_hz = -std::arg(sums[n]) * chip_rate_hz / (two_pi * mean_delay_chips);
        const Candidate peak{n / kernel_width * block.columns + column + n % kernel_width, plane % 2 == 1,
                             beams_hz_[plane / 2] + off_beam_hz, std::norm(sums[n]) / noise};
        if (peak.origin < count && (peak.strength > clear_peak || std::abs(off_beam_hz) < own_beam_hz)) {
          peaks.push_back(peak);
        }
      }
    }
  }
}

}  // namespace sarlut::dsp::spread
