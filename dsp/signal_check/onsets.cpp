#include "dsp/signal_check/onsets.hpp"

#include <cmath>

#include "dsp/core/fft.hpp"
#include "dsp/core/statistics.hpp"
#include "dsp/core/windows.hpp"

namespace sarlut::dsp::signal_check {
namespace {

/// Powers by frame, then by bin.
std::vector<std::vector<float>> frame_powers(const Stretch& stretch, std::size_t size) {
  const AlignedVector<float> window = hann_pairs(size);
  const Fft fft(size, Fft::Direction::forward);
  AlignedVector<Sample> input(size);
  AlignedVector<Sample> output(size);
  std::vector<std::vector<float>> frames;
  for (std::size_t first = 0; first + size <= stretch.samples.size(); first += size / 2) {
    for (std::size_t index = 0; index < size; ++index) {
      input[index] = stretch.samples[first + index] * window[2 * index];
    }
    fft.run(input.data(), output.data());
    std::ranges::rotate(output, output.begin() + static_cast<std::ptrdiff_t>(size / 2));
    std::ranges::transform(output, frames.emplace_back(size).begin(),
                           [](Sample bin) { return std::norm(bin); });
  }
  return frames;
}

struct OnsetPeak {
  CarrierOnset onset;
  float power = 0.0F;

  [[nodiscard]] bool hides(const OnsetPeak& weaker) const {
    return std::abs(weaker.onset.time_s - onset.time_s) < 0.6 &&
           (std::abs(weaker.onset.frequency_hz - onset.frequency_hz) < 3e3 || weaker.power < 0.03F * power);
  }
};

}  // namespace

std::vector<CarrierOnset> find_carrier_onsets(const Stretch& stretch) {
  constexpr double frame_s = 0.04;
  constexpr float least_over_noise = 200.0F;
  constexpr std::size_t most_onsets = 12;
  const std::size_t size = nearest_fast_size(frame_s * stretch.rate_hz);
  const std::vector<std::vector<float>> frames = frame_powers(stretch, size);
  std::vector<float> usual(size);
  std::vector<float> column(frames.size());
  for (std::size_t bin = 0; bin < size; ++bin) {
    std::ranges::transform(frames, column.begin(), [bin](const auto& frame) { return frame[bin]; });
    usual[bin] = quantile(column, 0.25);
  }
  column = usual;
  // A quarter of the powers of noise lie below 0.29 of their mean.
  const float threshold = least_over_noise * median(column) / 0.29F;

  std::vector<OnsetPeak> peaks;
  for (std::size_t frame = 0; frame < frames.size(); ++frame) {
    const std::vector<float>& power = frames[frame];
    for (std::size_t bin = 1; bin + 1 < size; ++bin) {
      if (power[bin] > std::max({threshold, 2.0F * usual[bin], power[bin - 1]}) &&
          power[bin] >= power[bin + 1]) {
        const double offset =
            hann_peak_offset(std::sqrt(power[bin - 1]), std::sqrt(power[bin]), std::sqrt(power[bin + 1]));
        peaks.push_back(
            {{0.5 * (frame + 1.0) * size / stretch.rate_hz, ((bin + offset) / size - 0.5) * stretch.rate_hz},
             power[bin]});
      }
    }
  }
  std::vector<CarrierOnset> onsets;
  while (!peaks.empty() && onsets.size() < most_onsets) {
    const OnsetPeak strongest = std::ranges::max(peaks, {}, &OnsetPeak::power);
    onsets.push_back(strongest.onset);
    std::erase_if(peaks, [&](const OnsetPeak& other) { return strongest.hides(other); });
  }
  return onsets;
}

std::optional<double> find_long_burst(const Stretch& stretch) {
  constexpr std::size_t blocks_a_second = 20;
  const auto size = static_cast<std::size_t>(stretch.rate_hz / blocks_a_second);
  std::vector<double> powers;
  std::vector<std::complex<double>> turns;  // From one sample to the next, which tells the mean frequency.
  for (std::size_t first = 1; first + size <= stretch.samples.size(); first += size) {
    powers.emplace_back();
    turns.emplace_back();
    for (std::size_t index = first; index < first + size; ++index) {
      powers.back() += std::norm(stretch.samples[index]);
      turns.back() += stretch.samples[index] * std::conj(stretch.samples[index - 1]);
    }
  }
  const auto quietest = std::ranges::min_element(powers) - powers.begin();
  std::size_t loud = 0;
  std::complex<double> turn;
  for (std::size_t block = 0; block < powers.size(); ++block) {
    const bool is_loud = powers[block] > 1.3 * powers[quietest];
    loud = is_loud ? loud + 1 : 0;
    turn = is_loud ? turn + turns[block] - turns[quietest] : 0.0;
    if (loud == blocks_a_second - 2) {
      return std::arg(turn) / two_pi * stretch.rate_hz;
    }
  }
  return std::nullopt;
}

bool is_clipped(std::span<const Sample> samples) {
  const std::span<const float> values(reinterpret_cast<const float*>(samples.data()), 2 * samples.size());
  if (values.empty()) {
    return false;
  }
  // The converter's range is unknown, but it ends just below a power of two, at any usual scale.
  const auto is_limit = [&](float value) {
    int exponent = 0;
    const float fraction = std::frexp(std::abs(value), &exponent);
    return (fraction > 0.98F || fraction == 0.5F) &&
           std::ranges::count(values, value) > std::ssize(values) / 100;
  };
  const auto [lowest, highest] = std::ranges::minmax(values);
  // Quiet noise takes so few levels that its largest is common too.
  const auto is_between = [limit = highest](float value) { return value > 0.9F * limit && value < limit; };
  return is_limit(lowest) && is_limit(highest) && std::ranges::any_of(values, is_between);
}

}  // namespace sarlut::dsp::signal_check
