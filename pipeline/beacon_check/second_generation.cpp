#include "pipeline/beacon_check/second_generation.hpp"

#include <cmath>

#include "calibration/channels/link.hpp"
#include "dsp/spread/signal.hpp"

namespace sarlut::beacon_check {
namespace {

Check error_vector_check(const Estimate& measured, const Circumstances& circumstances) {
  // Our allowance for a cheap tuner's phase noise. It can only add to the beacon's errors.
  const double radio_error = circumstances.settings.clock_error_ppm ? 0.0 : 0.02;
  Check check{"evm", "Error vector magnitude", {"%", 100.0, 2}, {}, most_error_vector};
  const bool noise_can_tell = check.judge(measured).pass.has_value();
  const double least = std::sqrt(std::max(measured.least * measured.least - radio_error * radio_error, 0.0));
  check.judge({measured.value, least, measured.most});
  return noise_can_tell && !check.pass ? check.withhold(oscillator_doubt) : check;
}

}  // namespace

CheckedBurst check_spread(const dsp::signal_check::SpreadSignal& signal,
                          const dsp::signal_check::BurstSpectrum& spectrum,
                          const Circumstances& circumstances) {
  constexpr double nominal_hz = dsp::spread::chip_rate_hz;
  constexpr double needed_half_band_hz = 30e3;
  beacon::Bits printed{static_cast<std::uint8_t>(signal.self_test ? 1 : 0), 0};
  printed.insert(printed.end(), signal.bits.begin(), signal.bits.end());
  CheckedBurst burst{.decoded = beacon::decode_typed(beacon::hex_from_bits(printed)),
                     .self_test = signal.self_test,
                     .cn0_dbhz = signal.cn0_dbhz};
  burst.checks = {
      frequency_check(signal.frequency_hz, calibration::band_center_hz - 1200,
                      calibration::band_center_hz + 1200, circumstances),
      stability_check(signal.frequency_step_hz, 7.4e-9, circumstances),
      Check{"chip_rate_hz", "Chip rate", {"chip/s", 1.0, 3}, nominal_hz - 0.6, nominal_hz + 0.6}.judge(
          signal.chip_rate_hz, nominal_hz * circumstances.clock_error(), clock_doubt),
      Check{"chip_rate_change_hz_per_s", "Change of chip rate", {"chip/s²", 1.0, 3}, -0.6, 0.6}.judge(
          signal.chip_rate_change_hz_per_s)};
  for (Check shape :
       {Check{"iq_offset_chips", "Delay of Q", {"chip", 1.0, 4}, 0.49, 0.51, true}.judge(
            signal.q_delay_chips),
        Check{"iq_imbalance", "I/Q imbalance", {"%", 100.0, 2}, {}, 0.15, true}.judge(signal.imbalance),
        error_vector_check(signal.error_vector, circumstances)}) {
    if (circumstances.clipped || signal.half_band_hz < needed_half_band_hz) {
      shape.withhold(circumstances.clipped ? clipping_doubt : bandwidth_doubt);
    }
    burst.checks.push_back(shape);
  }
  if (circumstances.overlapped) {
    burst.checks.back().withhold("another burst is on the air");
  }
  burst.checks.push_back(coding_check(burst.decoded, signal.clear));
  burst.plots = {.phase = signal.phase,
                 .symbol_errors = signal.errors,
                 .spectrum = spectrum.curve_db(),
                 .noise = spectrum.noise_db()};
  return burst;
}

}  // namespace sarlut::beacon_check
