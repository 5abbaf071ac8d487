#include "tools/simulate/downlink/sarr_downlink.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "dsp/core/aligned.hpp"
#include "dsp/core/fft.hpp"

namespace sarlut::simulate {
namespace {

constexpr double stream_half_bits_per_s = 4800.0;

enum SeedUse : std::uint64_t { receiver_noise, stream_polarity, band_noise };

void add_modulated(std::span<dsp::Sample> samples, const float* modulation_turns, double first_index,
                   double sample_period_s, const Oscillator carrier, float amplitude) {
  const int count = static_cast<int>(samples.size());
  for (int place = 0; place < count; ++place) {
    const dsp::Sample turn =
        unit_phasor(carrier.turns_at((first_index + place) * sample_period_s) + modulation_turns[place]);
    samples[place] = {samples[place].real() + amplitude * turn.real(),
                      samples[place].imag() + amplitude * turn.imag()};
  }
}

}  // namespace

SarrDownlink::SarrDownlink(const Settings& settings, Path path, BurstTrain bursts)
    : settings_(settings),
      path_(std::move(path)),
      bursts_(std::move(bursts)),
      amplitude_(amplitude_for_cn0(settings.cn0_dbhz, bursts_.sample_rate_hz())),
      window_(dsp::next_fast_size(static_cast<std::size_t>(bursts_.sample_rate_hz() / 250.0))) {
  for (std::size_t index = 0; index < window_.size(); ++index) {
    window_[index] = static_cast<float>(std::sin(std::numbers::pi * (index + 0.5) / window_.size()));
  }
}

/// Frames of random spectra overlap by half, under windows whose squares add up to 1. Unlike a filter, that
/// keeps no state from block to block. Only the real part is used, so one transform makes two frames.
void SarrDownlink::add_band_noise(std::int64_t first_index, std::span<dsp::Sample> band) const {
  const auto size = std::ssize(window_);
  const double bin_hz = bursts_.sample_rate_hz() / size;
  const auto bins = static_cast<std::size_t>(RepeaterDesign::band_hz / bin_hz);
  const auto lowest = static_cast<std::size_t>(
      std::ceil((settings_.design.subcarrier_hz - RepeaterDesign::band_hz / 2) / bin_hz));
  const dsp::Fft inverse(size, dsp::Fft::Direction::inverse);
  dsp::AlignedVector<dsp::Sample> spectrum(size);
  dsp::AlignedVector<dsp::Sample> frames(size);
  const std::uint64_t seed = random_bits(settings_.seed, band_noise);
  const auto rms = static_cast<float>(std::sqrt(0.5 / size));
  const auto add_frame = [&](std::int64_t frame_start, auto part) {
    const std::int64_t offset = frame_start - first_index;
    const std::int64_t end = std::min(size, std::ssize(band) - offset);
    for (std::int64_t place = std::max<std::int64_t>(0, -offset); place < end; ++place) {
      band[offset + place] += window_[place] * part(frames[place]);
    }
  };
  for (std::int64_t start = first_index / size * size - size;
       start - size / 2 < first_index + std::ssize(band); start += size) {
    fill_noise(std::span(spectrum).subspan(lowest, bins), start, seed, rms);
    fill_noise(std::span(spectrum).subspan(size + 1 - lowest - bins, bins), start + size / 2, seed, rms);
    inverse.run(spectrum.data(), frames.data());
    add_frame(start - size / 2, [](dsp::Sample value) { return value.imag(); });
    add_frame(start, [](dsp::Sample value) { return value.real(); });
  }
}

std::vector<float> SarrDownlink::modulation_turns(std::int64_t first_index, std::size_t count) const {
  const double rate_hz = bursts_.sample_rate_hz();
  std::vector<dsp::Sample> band(count);
  if (rate_hz > 2 * settings_.design.subcarrier_hz + RepeaterDesign::band_hz) {
    add_band_noise(first_index, band);
    bursts_.add_to(first_index, band);
  }

  // A real repeater levels its gain. This one's is fixed, with room for the strongest burst.
  const double band_power = RepeaterDesign::band_hz / rate_hz + std::pow(bursts_.largest_amplitude(), 2) / 8;
  const double total_turns = settings_.design.modulation_rad / (2 * std::numbers::pi);
  const double stream_share = settings_.design.stream_share;
  const double band_share = std::sqrt(1.0 - stream_share * stream_share);
  const auto gain = static_cast<float>(band_share * total_turns / std::sqrt(band_power));
  const double half_bit_rows = rate_hz / stream_half_bits_per_s;
  std::vector<float> turns(count);
  auto half_bit = static_cast<std::uint64_t>(std::max(0.0, first_index / half_bit_rows - 1.0));
  for (std::int64_t place = 0; place < std::ssize(turns); ++half_bit) {
    const bool one = settings_.stream && settings_.stream->bit(half_bit / 2);
    const bool high = one != (((random_bits(settings_.seed, stream_polarity) ^ half_bit) & 1U) != 0);
    const auto level = static_cast<float>((high ? stream_share : -stream_share) * total_turns);
    const auto end =
        std::min<std::int64_t>(std::ssize(turns), std::llround((half_bit + 1) * half_bit_rows) - first_index);
    for (; place < end; ++place) {
      turns[place] = gain * band[place].real() + level;
    }
  }
  return turns;
}

Oscillator SarrDownlink::carrier_in(double second) const {
  const double sent_hz = calibration::sarr_carrier_hz + settings_.carrier_error_hz;
  const double offset_hz = sent_hz - settings_.center_frequency_hz;
  const calibration::LightTime before = path_.downlink(second);
  const calibration::LightTime after = path_.downlink(second + 1.0);
  // Hermite's cubic through the delay and its rate at both ends.
  const double change_s = after.delay_s - before.delay_s;
  return {second, offset_hz * second - sent_hz * before.delay_s, offset_hz - sent_hz * before.rate,
          -sent_hz * (6 * change_s - 4 * before.rate - 2 * after.rate),
          -sent_hz * (6 * (before.rate + after.rate) - 12 * change_s)};
}

void SarrDownlink::render(std::int64_t first_index, std::span<dsp::Sample> samples) const {
  fill_noise(samples, first_index, random_bits(settings_.seed, receiver_noise));
  const std::vector<float> turns = modulation_turns(first_index, samples.size());
  const double rate_hz = bursts_.sample_rate_hz();
  auto second = static_cast<std::int64_t>(first_index / rate_hz) - 1;
  for (std::int64_t place = 0; place < std::ssize(samples); ++second) {
    const auto end =
        std::min<std::int64_t>(std::ssize(samples), std::llround((second + 1) * rate_hz) - first_index);
    if (end > place && path_.downlink_in_view(second)) {
      add_modulated(samples.subspan(place, end - place), &turns[place], first_index + place, 1.0 / rate_hz,
                    carrier_in(second), static_cast<float>(amplitude_));
    }
    place = std::max(place, end);
  }
}

}  // namespace sarlut::simulate
