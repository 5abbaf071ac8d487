#include "dsp/signal_check/baseband.hpp"

#include <cmath>
#include <numeric>

#include "dsp/core/aligned.hpp"
#include "dsp/core/fft.hpp"
#include "dsp/core/oscillator.hpp"

namespace sarlut::dsp::signal_check {

Baseband::Baseband(const Stretch& stretch, const Cut& cut) {
  const auto first = std::llround(cut.from_s * stretch.rate_hz);
  const auto count = std::llround((cut.until_s - cut.from_s) * stretch.rate_hz);
  AlignedVector<Sample> input(next_fast_size(count));
  for (auto index = std::max(first, 0LL);
       index < std::min<long long>(first + count, std::ssize(stretch.samples)); ++index) {
    input[index - first] = stretch.samples[index];
  }
  AlignedVector<Sample> spectrum(input.size());
  Fft(input.size(), Fft::Direction::forward).run(input.data(), spectrum.data());

  const double bin_hz = stretch.rate_hz / static_cast<double>(input.size());
  const auto center_bin = std::llround(cut.center_hz / bin_hz);
  const auto reach = static_cast<long long>(cut.half_band_hz / bin_hz);
  AlignedVector<Sample> moved(next_fast_size(std::llround(cut.least_rate_hz / bin_hz)));
  for (long long bin = -reach; bin <= reach; ++bin) {
    const double offset_hz = static_cast<double>(bin) * bin_hz;
    const double edge = std::min(5.0 * (1.0 - std::abs(offset_hz) / cut.half_band_hz), 1.0);
    const double gain =
        (0.5 - 0.5 * std::cos(std::numbers::pi * edge)) * (cut.gain ? cut.gain(offset_hz) : 1.0);
    moved[(bin + std::ssize(moved)) % std::ssize(moved)] =
        spectrum[(center_bin + bin + std::ssize(spectrum)) % std::ssize(spectrum)] *
        static_cast<float>(gain / static_cast<double>(input.size()));
  }
  AlignedVector<Sample> output(moved.size());
  Fft(moved.size(), Fft::Direction::inverse).run(moved.data(), output.data());

  start_s_ = static_cast<double>(first) / stretch.rate_hz;
  rate_hz_ = bin_hz * static_cast<double>(moved.size());
  center_hz_ = bin_hz * static_cast<double>(center_bin);
  samples_.assign(output.begin(), output.end());
  add_up();
}

void Baseband::add_up() {
  sums_.resize(samples_.size());
  std::exclusive_scan(samples_.begin(), samples_.end(), sums_.begin(), std::complex<double>());
}

std::complex<double> Baseband::mean(double from_s, double until_s) const {
  return (between(sums_, until_s, 0.5) - between(sums_, from_s, 0.5)) / ((until_s - from_s) * rate_hz_);
}

double Baseband::mean_power(double from_s, double until_s) const {
  const auto count = std::max(std::llround((until_s - from_s) * rate_hz_), 1LL);
  double sum = 0.0;
  for (long long index = 0; index < count; ++index) {
    sum += std::norm(at(std::lerp(from_s, until_s, (index + 0.5) / count)));
  }
  return sum / count;
}

Baseband Baseband::without_phase(const std::function<double(double)>& phase_rad) const {
  constexpr std::size_t piece = 32;  // So short that the phase runs straight.
  Baseband turned = *this;
  for (std::size_t first = 0; first < samples_.size(); first += piece) {
    const double from_rad = phase_rad(start_s_ + first / rate_hz_);
    const auto step = std::polar(1.0, (from_rad - phase_rad(start_s_ + (first + piece) / rate_hz_)) / piece);
    auto turn = std::polar(1.0, -from_rad);
    for (std::size_t index = first; index < std::min(first + piece, samples_.size()); ++index, turn *= step) {
      turned.samples_[index] *= turn;
    }
  }
  turned.add_up();
  return turned;
}

}  // namespace sarlut::dsp::signal_check
