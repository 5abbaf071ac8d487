#include "dsp/core/decimator.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <vector>

// After <complex>, which decides its complex type.
#include <liquid/liquid.h>

#include "dsp/core/kernels.hpp"
#include "dsp/core/oscillator.hpp"

namespace sarlut::dsp {
namespace {

constexpr float stopband_db = 72.0F;
/// Converted samples are filtered while they are still in the first-level cache.
constexpr std::size_t tile_samples = 2560;

/// I and Q of `count` rows from index `first` on: in place where they are stored so, or else until the next
/// call.
const std::int16_t* rows_as_integers(const StoredSamples& input, std::int64_t first, std::size_t count) {
  const auto rows = static_cast<std::int64_t>(count);
  const std::int64_t begin = std::clamp<std::int64_t>(input.first_index - first, 0, rows);
  const std::int64_t end = std::clamp(input.end_index() - first, begin, rows);
  const std::byte* stored =
      begin < end ? &input.bytes[(first + begin - input.first_index) * input.bytes_per_row()] : nullptr;
  if (input.format == SampleFormat::int16 && end - begin == rows) {
    return reinterpret_cast<const std::int16_t*>(stored);
  }
  thread_local AlignedVector<std::int16_t> tile;
  tile.resize(std::max(tile.size(), 2 * count));
  std::fill(tile.begin(), tile.begin() + 2 * begin, 0);
  std::fill(tile.begin() + 2 * end, tile.begin() + 2 * rows, 0);
  if (begin < end) {
    kernels::widen(input.format, stored, std::span(tile).subspan(2 * begin, 2 * (end - begin)));
  }
  return tile.data();
}

/// Fills `values` with those of the rows from index `first` on. Returns how many were unusable.
std::size_t load_values(const StoredSamples& input, std::int64_t first, std::span<float> values) {
  const std::int64_t per_row = input.real ? 1 : 2;
  const std::int64_t count = std::ssize(values) / per_row;
  const std::int64_t begin = std::clamp<std::int64_t>(input.first_index - first, 0, count);
  const std::int64_t end = std::clamp(input.end_index() - first, begin, count);
  std::ranges::fill(values.first(begin * per_row), 0.0F);
  std::ranges::fill(values.subspan(end * per_row), 0.0F);
  if (begin == end) {
    return 0;
  }
  return kernels::convert(input.format,
                          &input.bytes[(first + begin - input.first_index) * input.bytes_per_row()],
                          values.subspan(begin * per_row, (end - begin) * per_row));
}

/// Loads the input a tile at a time, so that it is filtered while in the cache. A tile ends with the
/// `overlap` values that the next one starts with. Returns how many values were unusable.
template <typename Value>
std::size_t filter_in_tiles(std::size_t factor, std::size_t overlap, std::span<Sample> output,
                            const auto& load, const auto& filter) {
  const std::size_t tile_outputs =
      4 * sizeof(Sample) / sizeof(Value) * std::max(tile_samples / factor / 4, std::size_t{8});
  thread_local AlignedVector<Value> tile;
  tile.resize(tile_outputs * factor + overlap);
  load(0, {tile.data(), overlap});
  std::size_t unusable = 0;
  for (std::size_t done = 0; done < output.size(); done += tile_outputs) {
    const std::size_t count = std::min(tile_outputs, output.size() - done);
    unusable +=
        load(static_cast<std::int64_t>(overlap + done * factor), {tile.data() + overlap, count * factor});
    filter(tile.data(), output.subspan(done, count));
    std::copy_n(tile.begin() + count * factor, overlap, tile.begin());
  }
  return unusable;
}

}  // namespace

std::size_t StoredSamples::load(std::int64_t first, std::span<Sample> samples) const {
  auto* values = reinterpret_cast<float*>(samples.data());
  const std::size_t unusable = load_values(*this, first, {values, (real ? 1 : 2) * samples.size()});
  for (std::size_t row = real ? samples.size() : 0; row-- > 0;) {
    samples[row] = Sample(values[row]);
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
  single_taps_.fill(AlignedVector<float>((vectors + 1) / 2 * kernels::vector_floats));
  for (std::size_t tap = 0; tap < taps.size(); ++tap) {
    const double lag = static_cast<double>(tap) - static_cast<double>(reach_);
    const Sample moved(taps[tap] / gain * phasor(-center * lag));
    single_taps_[0][tap] = real_taps_[2 * tap] = real_taps_[2 * tap + 1] = moved.real();
    single_taps_[1][tap] = imaginary_taps_[2 * tap] = imaginary_taps_[2 * tap + 1] = moved.imag();
  }
  round_taps();
}

void Decimator::round_taps() {
  constexpr std::size_t columns = kernels::vector_floats;
  const std::size_t count = 2 * reach_ + 1;
  const std::size_t rows = (count - 1) / columns + 1;
  std::array<float, columns> column_sums{};
  for (std::size_t tap = 0; tap < count; ++tap) {
    const float real = std::abs(real_taps_[2 * tap]);
    const float imaginary = std::abs(imaginary_taps_[2 * tap]);
    column_sums[tap % columns] += real + imaginary;
    tap_unit_ = std::max({tap_unit_, real / 32767.0F, imaginary / 32767.0F});
  }
  // Rounding adds up to one unit a row.
  tap_unit_ = std::max(tap_unit_, std::ranges::max(column_sums) / (65534.0F - static_cast<float>(rows)));

  taps_for_real_.resize(2 * rows * columns);
  taps_for_imaginary_.resize(taps_for_real_.size());
  for (std::size_t at = 0; at < 2 * count; at += 2) {
    taps_for_real_[at] = taps_for_imaginary_[at + 1] =
        static_cast<std::int16_t>(std::lround(real_taps_[at] / tap_unit_));
    taps_for_imaginary_[at] = static_cast<std::int16_t>(std::lround(imaginary_taps_[at] / tap_unit_));
    taps_for_real_[at + 1] = static_cast<std::int16_t>(-taps_for_imaginary_[at]);
  }
}

std::size_t Decimator::filter_floats(const StoredSamples& input, std::int64_t first,
                                     std::span<Sample> output) const {
  return filter_in_tiles<Sample>(
      factor_, real_taps_.size() / 2, output,
      [&](std::int64_t row, std::span<Sample> values) { return input.load(first + row, values); },
      [&](const Sample* tile, std::span<Sample> into) {
        kernels::filter_and_decimate(tile, factor_, real_taps_, imaginary_taps_, into);
      });
}

std::size_t Decimator::filter_reals(const StoredSamples& input, std::int64_t first,
                                    std::span<Sample> output) const {
  return filter_in_tiles<float>(
      factor_, single_taps_[0].size(), output,
      [&](std::int64_t row, std::span<float> values) { return load_values(input, first + row, values); },
      [&](const float* tile, std::span<Sample> into) {
        kernels::filter_reals(tile, factor_, single_taps_[0], single_taps_[1], into);
      });
}

void Decimator::filter_integers(const StoredSamples& input, std::int64_t first,
                                std::span<Sample> output) const {
  constexpr std::size_t group = kernels::integer_output_group;
  const kernels::IntegerTaps taps{taps_for_real_, taps_for_imaginary_,
                                  input.format == SampleFormat::uint8 ? tap_unit_ / 2 : tap_unit_};
  const auto filter = [&](std::size_t done, std::span<Sample> into) {
    const std::size_t rows = (into.size() - 1) * factor_ + taps_for_real_.size() / 2;
    kernels::filter_integers(rows_as_integers(input, first + static_cast<std::int64_t>(done * factor_), rows),
                             factor_, taps, into);
  };
  const std::size_t tile_outputs = group * std::max(2 * tile_samples / factor_ / group, std::size_t{8});
  const std::size_t whole = output.size() / group * group;
  for (std::size_t done = 0; done < whole; done += tile_outputs) {
    filter(done, output.subspan(done, std::min(tile_outputs, whole - done)));
  }
  if (whole < output.size()) {
    std::array<Sample, group> last{};
    filter(whole, last);
    std::copy_n(last.begin(), output.size() - whole, output.begin() + whole);
  }
}

std::size_t Decimator::run(const StoredSamples& input, std::int64_t first_output,
                           std::span<Sample> output) const {
  std::size_t unusable = 0;
  if (factor_ == 1) {
    unusable = input.load(first_output, output);
  } else {
    const std::int64_t first =
        first_output * static_cast<std::int64_t>(factor_) - static_cast<std::int64_t>(reach_);
    if (input.real) {
      unusable = filter_reals(input, first, output);
    } else if (input.format == SampleFormat::float32) {
      unusable = filter_floats(input, first, output);
    } else {
      filter_integers(input, first, output);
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
