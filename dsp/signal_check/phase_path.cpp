#include "dsp/signal_check/phase_path.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/core/oscillator.hpp"

namespace sarlut::dsp::signal_check {

std::vector<double> legendre_terms(double x, std::size_t degree) {
  std::vector<double> terms{1.0, x};
  for (std::size_t n = 2; n <= degree; ++n) {
    terms.push_back(((2.0 * n - 1.0) * x * terms[n - 1] - (n - 1.0) * terms[n - 2]) / n);
  }
  return terms;
}

Estimate frequency_between(std::span<const PhaseReading> readings, double from_s, double until_s) {
  std::vector<Observation> observations;
  for (const PhaseReading& reading : readings) {
    if (reading.time_s >= from_s && reading.time_s < until_s) {
      // The last term takes up a drift, which would otherwise pass for noise.
      const double time_s = reading.time_s - (from_s + until_s) / 2;
      observations.push_back({{1.0, two_pi * time_s, time_s * time_s}, reading.phase_rad, reading.length_s});
    }
  }
  return fit_linear(observations).estimate(1);
}

Estimate frequency_step(std::span<const PhaseReading> readings, double from_s, double until_s,
                        double gate_s) {
  const auto gate = [&](int number) {
    return frequency_between(readings, from_s + number * gate_s, from_s + (number + 1) * gate_s);
  };
  Estimate largest;
  for (int number = 1; from_s + (number + 1) * gate_s < until_s + 0.02 * gate_s; ++number) {
    const Estimate before = gate(number - 1);
    const Estimate after = gate(number);
    const double sigma_hz = std::hypot(before.uncertainty(), after.uncertainty()) / 2.0;
    const Estimate step = Estimate::with_sigma(after.value - before.value, sigma_hz).magnitude();
    // The largest of several is more often too large than each of them.
    largest = {std::max(largest.value, step.value), std::max(largest.least, step.least - 0.5 * sigma_hz),
               std::max(largest.most, step.most)};
  }
  return largest;
}

}  // namespace sarlut::dsp::signal_check
