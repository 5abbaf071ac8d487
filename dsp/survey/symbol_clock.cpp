#include "dsp/survey/symbol_clock.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "dsp/core/fft.hpp"
#include "dsp/core/statistics.hpp"

namespace sarlut::dsp {
namespace {

constexpr double least_line_to_floor = 40.0;

/// The running sum of what is not the carrier, whose phase is the mean over `reach` either side. Modulation
/// of the phase is in the imaginary part.
std::vector<std::complex<double>> summed_modulation(std::span<const Sample> band, std::ptrdiff_t reach) {
  std::vector<std::complex<double>> carrier(band.size() + 1);
  std::inclusive_scan(
      band.begin(), band.end(), carrier.begin() + 1,
      [](std::complex<double> sum, std::complex<double> next) { return sum + next; }, std::complex<double>());
  std::vector<std::complex<double>> sums{0.0};
  for (std::ptrdiff_t index = 0; index < std::ssize(band); ++index) {
    const std::ptrdiff_t first = std::max<std::ptrdiff_t>(index - reach, 0);
    const std::ptrdiff_t end = std::min(index + reach, std::ssize(band));
    const std::complex<double> mean = (carrier[end] - carrier[first]) / static_cast<double>(end - first);
    sums.push_back(sums.back() + (std::complex<double>(band[index]) - mean) * std::conj(mean));
  }
  return sums;
}

}  // namespace

// Summed over one symbol and squared, a signal has a spectral line at its symbol rate. Of the lengths of a
// symbol that are tried, the right one gives the highest line.
std::optional<double> measure_half_bit_rate_hz(const StoredSamples& samples, double sample_rate_hz,
                                               double carrier_hz, double nominal_hz) {
  const auto factor = static_cast<std::size_t>(std::max(sample_rate_hz / (16.0 * nominal_hz), 1.0));
  const double rate_hz = sample_rate_hz / static_cast<double>(factor);
  const double nominal_length = rate_hz / nominal_hz;
  AlignedVector<Sample> band(samples.bytes.size() / samples.bytes_per_row() / factor);
  if (static_cast<double>(band.size()) < 100.0 * nominal_length) {
    return std::nullopt;
  }
  Decimator(factor, carrier_hz / sample_rate_hz, 0.3 / static_cast<double>(factor))
      .run({samples.format, samples.real, samples.bytes}, 0, band);
  const std::vector<std::complex<double>> sums = summed_modulation(band, std::lround(8.0 * nominal_length));
  double unit = 1e-300;
  for (std::size_t index = 1; index < sums.size(); ++index) {
    unit = std::max(unit, std::abs(sums[index] - sums[index - 1]));
  }

  const Fft fft(next_fast_size(2 * band.size()), Fft::Direction::forward);
  const auto size = static_cast<double>(fft.size());
  AlignedVector<Sample> squares(fft.size());
  AlignedVector<Sample> spectrum(fft.size());
  const auto transform_squares = [&](std::size_t length, const auto& part) {
    std::ranges::fill(squares, Sample{});
    for (std::size_t index = 0; index + length < sums.size(); ++index) {
      const double mean = part(sums[index + length] - sums[index]) / (unit * static_cast<double>(length));
      squares[index] = static_cast<float>(mean * mean);
    }
    fft.run(squares.data(), spectrum.data());
  };
  std::optional<double> best_hz;
  float best_line = 0.0F;
  for (int half_octaves = -4; half_octaves <= 4; ++half_octaves) {
    const std::size_t length = std::lround(nominal_length * std::exp2(half_octaves / 2.0));
    if (length < 3) {
      continue;
    }
    transform_squares(length, [](std::complex<double> mean) { return mean.imag(); });
    const std::ptrdiff_t first = std::lround(0.75 * size / static_cast<double>(length));
    std::vector<float> powers(std::lround(0.55 * size / static_cast<double>(length)));
    std::transform(&spectrum[first], &spectrum[first + powers.size()], powers.begin(),
                   [](Sample bin) { return std::norm(bin); });
    const std::ptrdiff_t peak = first + (std::ranges::max_element(powers) - powers.begin());
    const float line = std::norm(spectrum[peak]);
    if (line <= best_line || line <= least_line_to_floor * median(powers)) {
      continue;
    }
    // A second tone beats with the carrier and makes such a line too, but in the amplitude as well.
    transform_squares(length, [](std::complex<double> mean) { return mean.real(); });
    if (std::norm(spectrum[peak]) < line / 4.0F) {
      best_line = line;
      best_hz = static_cast<double>(peak) / size * rate_hz;
    }
  }
  return best_hz;
}

}  // namespace sarlut::dsp
