#include "dsp/signal_check/biphase_meter.hpp"

#include <cmath>

#include <numeric>
#include "dsp/biphase/format.hpp"
#include "dsp/core/oscillator.hpp"
#include "dsp/signal_check/keying.hpp"

namespace sarlut::dsp::signal_check {
namespace {

/// The carrier's own phase as a polynomial in time, and the two levels of the modulation about it.
class CarrierFit {
 public:
  /// A higher degree follows a poor oscillator, but makes the levels less certain. Schwarz's criterion
  /// chooses.
  explicit CarrierFit(const std::vector<PhaseReading>& phases)
      : from_s_(phases.front().time_s), until_s_(phases.back().time_s) {
    const auto count = static_cast<double>(phases.size());
    double best_cost = INFINITY;
    for (std::size_t degree = 2; degree <= 12; ++degree) {
      std::vector<Observation> observations;
      for (const PhaseReading& reading : phases) {
        std::vector<double> terms = terms_at(reading.time_s, degree);
        terms.insert(terms.begin(), {reading.modulation > 0 ? 1.0 : 0.0, reading.modulation < 0 ? 1.0 : 0.0});
        observations.push_back({std::move(terms), reading.phase_rad, reading.length_s});
      }
      LinearFit fit = fit_linear(observations);
      if (const double cost = count * std::log(fit.variance) + degree * std::log(count); cost < best_cost) {
        best_cost = cost;
        fit_ = std::move(fit);
      }
    }
  }

  [[nodiscard]] bool is_found() const { return !fit_.coefficients.empty(); }

  double operator()(double time_s) const {
    const std::vector<double> terms = terms_at(time_s, fit_.coefficients.size() - levels - 1);
    return std::inner_product(terms.begin(), terms.end(), fit_.coefficients.begin() + levels, 0.0);
  }

  [[nodiscard]] Estimate level_rad(int modulation) const { return fit_.estimate(modulation > 0 ? 0 : 1); }
  /// A mean phase over a time T has the variance N0 / (2 C T).
  [[nodiscard]] double cn0_dbhz() const { return std::min(-10.0 * std::log10(2.0 * fit_.variance), 120.0); }

 private:
  static constexpr std::size_t levels = 2;

  [[nodiscard]] std::vector<double> terms_at(double time_s, std::size_t degree) const {
    return legendre_terms(std::clamp(2.0 * (time_s - from_s_) / (until_s_ - from_s_) - 1.0, -1.02, 1.02),
                          degree);
  }

  double from_s_;
  double until_s_;
  LinearFit fit_;
};

/// Rise times add roughly as squares, and a filter's own is 0.5 over its half-band.
double filter_blur_s(double time_s, double half_band_hz) {
  const double own_s = 0.5 / half_band_hz;
  return time_s - std::sqrt(std::max(time_s * time_s - own_s * own_s, 0.0));
}

Estimate time_between(const Estimate& from_s, const Estimate& until_s) {
  return Estimate::with_sigma(until_s.value - from_s.value,
                              std::hypot(from_s.uncertainty(), until_s.uncertainty()) / 2);
}

void measure_frequency(const CarrierFit& carrier, double center_hz, BiphaseSignal& measured) {
  const BiphaseFrame& frame = measured.frame;
  std::vector<PhaseReading> plain = frame.phases;
  for (PhaseReading& reading : plain) {
    reading.phase_rad -= reading.modulation == 0 ? 0.0 : carrier.level_rad(reading.modulation).value;
  }
  const double end_s = frame.start_s(frame.halves());
  const Estimate offset_hz = frequency_between(plain, frame.first_bit_s, end_s);
  measured.frequency_hz = Estimate::with_sigma(center_hz + offset_hz.value, offset_hz.uncertainty() / 2);
  measured.frequency_step_hz = frequency_step(plain, frame.first_bit_s, end_s, 0.1);
}

void measure_lengths(const Stretch& stretch, const Baseband& signal, BiphaseSignal& measured) {
  const BiphaseFrame& frame = measured.frame;
  const auto on_s = keying_time_s(stretch, signal, frame.on_s, Keying::on);
  const auto off_s = keying_time_s(stretch, signal, frame.off_s, Keying::off);
  if (on_s) {
    // The first edge may be shifted by asymmetry, as the later ones are.
    measured.carrier_s =
        time_between(*on_s, Estimate::with_sigma(frame.first_bit_s, std::abs(frame.rising_lead_s) / 2));
  }
  if (on_s && off_s) {
    measured.burst_s = time_between(*on_s, *off_s);
  }
}

}  // namespace

std::optional<BiphaseSignal> measure_biphase(const Stretch& stretch, const CarrierOnset& onset) {
  constexpr double narrowest_half_band_hz = 1.5e3;
  const double half_band_hz = std::min(stretch.half_band_hz(onset.frequency_hz), 30e3);
  if (half_band_hz < narrowest_half_band_hz) {
    return std::nullopt;
  }
  const Baseband signal(stretch,
                        {onset.time_s - 0.5, onset.time_s + 0.9, onset.frequency_hz, half_band_hz, 200e3});
  auto frame = read_biphase_frame(signal, onset.time_s);
  if (!frame) {
    return std::nullopt;
  }
  const CarrierFit carrier(frame->phases);
  if (!carrier.is_found()) {
    return std::nullopt;
  }
  const double rate_hz = 1.0 / frame->bit_s;
  BiphaseSignal measured{.frame = *frame,
                         .bit_rate_hz = Estimate::with_sigma(rate_hz, frame->bit_sigma_s * rate_hz * rate_hz),
                         .half_band_hz = half_band_hz,
                         .cn0_dbhz = carrier.cn0_dbhz()};
  // A narrow filter rings on into the middle of each half-bit.
  const double ringing_rad = 1.5e5 / (half_band_hz * half_band_hz);
  const auto deviation = [&](int modulation) {
    const Estimate level = carrier.level_rad(modulation);
    return Estimate::with_sigma(std::abs(std::remainder(level.value, two_pi)), level.uncertainty() / 2)
        .widened(ringing_rad);
  };
  measured.advance_rad = deviation(1);
  measured.retard_rad = deviation(-1);
  measure_frequency(carrier, signal.center_hz(), measured);
  measure_lengths(stretch, signal, measured);

  const Baseband modulation = signal.without_phase(carrier);
  measured.edges = measure_edges(modulation, *frame, measured.advance_rad.value, -measured.retard_rad.value);
  if (measured.edges) {
    measured.edges->rise_blur_s = filter_blur_s(measured.edges->rise_s.value, half_band_hz);
    measured.edges->fall_blur_s = filter_blur_s(measured.edges->fall_s.value, half_band_hz);
  }
  constexpr double step_s = 1e-4;
  for (int step = -50; step * step_s < biphase::sync_bits * frame->bit_s; ++step) {
    const double time_s = frame->first_bit_s + step * step_s;
    measured.phase.push_back(
        {step * step_s, std::arg(modulation.mean(time_s - step_s / 2, time_s + step_s / 2))});
  }
  return measured;
}

}  // namespace sarlut::dsp::signal_check
