#include "dsp/signal_check/biphase_meter.hpp"

#include <cmath>

#include "dsp/biphase/format.hpp"
#include "dsp/core/oscillator.hpp"
#include "dsp/signal_check/carrier_fit.hpp"
#include "dsp/signal_check/keying.hpp"

namespace sarlut::dsp::signal_check {
namespace {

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
    // The widths are taken near the plain carrier's phase, so an error in that moves them along the edges.
    const double ramps_s = (measured.edges->rise_s.value + measured.edges->fall_s.value) / 0.8;
    const double shift =
        carrier.level_rad(1).uncertainty() / (measured.advance_rad.value + measured.retard_rad.value);
    Estimate& asymmetry = measured.edges->asymmetry;
    asymmetry = Estimate::with_sigma(
        asymmetry.value, std::hypot(asymmetry.uncertainty(), 1.8 * shift * ramps_s * rate_hz) / 2);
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
