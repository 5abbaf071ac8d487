#include "dsp/signal_check/spike.hpp"

#include "dsp/core/oscillator.hpp"
#include "dsp/core/statistics.hpp"

namespace sarlut::dsp::signal_check {

std::vector<Sample> without_spike(const Stretch& stretch, double tuned_hz) {
  constexpr double shortest_s = 1.5;
  constexpr double block_s = 0.02;
  std::vector<Sample> samples(stretch.samples.begin(), stretch.samples.end());
  if (stretch.seconds() < shortest_s || stretch.half_band_hz(tuned_hz) < 0.0) {
    return samples;
  }
  const std::complex<double> turn = std::polar(1.0, two_pi * tuned_hz / stretch.rate_hz);
  const auto block = static_cast<std::size_t>(block_s * stretch.rate_hz);
  std::vector<float> reals;
  std::vector<float> imaginaries;
  std::complex<double> phasor = 1.0;
  for (std::size_t first = 0; first + block <= samples.size(); first += block) {
    std::complex<double> sum;
    for (const Sample sample : stretch.samples.subspan(first, block)) {
      sum += std::complex<double>(sample) * std::conj(phasor);
      phasor *= turn;
    }
    reals.push_back(static_cast<float>(sum.real() / block));
    imaginaries.push_back(static_cast<float>(sum.imag() / block));
  }
  std::complex<double> spike(median(reals), median(imaginaries));
  for (Sample& sample : samples) {
    sample -= Sample(spike);
    spike *= turn;
  }
  return samples;
}

}  // namespace sarlut::dsp::signal_check
