#include "dsp/spread/front_end.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "dsp/clean/impulse_blanker.hpp"
#include "dsp/core/kernels.hpp"
#include "dsp/core/statistics.hpp"
#include "dsp/spread/excision.hpp"
#include "dsp/spread/signal.hpp"
#include "dsp/spread/spread_kernels.hpp"

namespace sarlut::dsp::spread {

FrontEnd::FrontEnd(double sample_rate_hz)
    : sample_rate_hz_(sample_rate_hz), rough_(sample_rate_hz, stream_rate_hz, Resampler::rough) {}

Resampler& FrontEnd::exact() {
  return exact_ ? *exact_ : exact_.emplace(sample_rate_hz_, stream_rate_hz, Resampler::exact);
}

double FrontEnd::typical_size(const SampleReader& read, std::int64_t first, std::int64_t count) const {
  constexpr int places = 16;
  std::array<Sample, 4> few;
  std::vector<float> sizes;
  for (int place = 0; place < places; ++place) {
    read(std::llround((first + (place + 0.5) * count / places) * sample_rate_hz_ / stream_rate_hz), few);
    for (const Sample sample : few) {
      sizes.push_back(std::max(std::abs(sample.real()), std::abs(sample.imag())));
    }
  }
  std::erase(sizes, 0.0F);
  return sizes.empty() ? 1.0 : std::clamp<double>(quantile(sizes, 0.75), 1e-36, 1e36);
}

double FrontEnd::cycles_at(const Input& input, std::int64_t index) const {
  const long double cycles = static_cast<long double>(input.nominal_hz / sample_rate_hz_) * index;
  return static_cast<double>(cycles - std::llrint(cycles));
}

void FrontEnd::resample(Resampler& resampler, const Input& input, std::int64_t first, std::size_t count) {
  const auto limit =
      static_cast<float>(std::min<double>(1e7 * input.size, std::numeric_limits<float>::max()));
  const auto read_mixed = [&](std::int64_t from, std::span<Sample> samples) {
    input.read(from, samples);
    rotate(samples, samples.data(), Sample(phasor(-cycles_at(input, from)) / input.size),
           -two_pi * input.nominal_hz / sample_rate_hz_, limit);
  };
  stream_.resize(count);
  resampler.run(read_mixed, first, stream_);
  blank_impulses(stream_);
}

// Excision would smear a strong pulse, and a strong carrier hides a weak one. So pulses are sought twice.
void FrontEnd::clean() {
  if (excise_narrowband(stream_)) {
    blank_impulses(stream_);
  }
}

void FrontEnd::run(const Input& input, std::int64_t first, std::span<Sample> stream) {
  constexpr std::int64_t margin = 2 * tile_margin;
  resample(exact(), input, first - margin, stream.size() + 2 * margin);
  clean();
  std::copy_n(&stream_[margin], stream.size(), stream.begin());
}

void FrontEnd::make_tile(const SampleReader& read, double nominal_hz, std::int64_t index, ChipTile& tile) {
  const std::int64_t first = index * ChipTile::size;
  const Input input{read, nominal_hz, typical_size(read, first, ChipTile::size)};
  resample(rough_, input, first - tile_margin, ChipTile::size + 2 * tile_margin);
  std::array<float, ChipTile::size / ChipTile::part_size> before{};
  auto after = before;
  kernels::run_energies(&stream_[tile_margin], ChipTile::part_size, before);
  clean();
  kernels::run_energies(&stream_[tile_margin], ChipTile::part_size, after);

  const double scale = input.size * input.size / ChipTile::part_size;
  std::ranges::transform(before, after, tile.powers.begin(), [scale](float whole, float left) {
    return ChipTile::Power{scale * left, scale * (whole - left)};
  });
  quantise_chips({&stream_[tile_margin], ChipTile::size}, tile.chips.parts());
  tile.nominal_hz = nominal_hz;
}

SampleStretch FrontEnd::restore(const Input& input, const SampleStretch& stream) {
  if (!back_) {
    back_.emplace(stream_rate_hz, sample_rate_hz_, Resampler::exact);
  }
  const double ratio = sample_rate_hz_ / stream_rate_hz;
  SampleStretch restored{std::llround(stream.first * ratio),
                         std::vector<Sample>(std::llround(stream.samples.size() * ratio))};
  const SampleReader read = reader_of(stream.samples);
  back_->run([&](std::int64_t first, std::span<Sample> samples) { read(first - stream.first, samples); },
             restored.first, restored.samples);
  mix(restored.samples, {cycles_at(input, restored.first), input.nominal_hz / sample_rate_hz_},
      restored.samples.data());
  for (Sample& sample : restored.samples) {
    sample *= static_cast<float>(input.size);
  }
  return restored;
}

}  // namespace sarlut::dsp::spread
