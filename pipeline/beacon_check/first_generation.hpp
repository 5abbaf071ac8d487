#pragma once

#include <array>

#include "dsp/signal_check/biphase_meter.hpp"
#include "dsp/signal_check/spectrum.hpp"
#include "pipeline/beacon/acceptance.hpp"
#include "pipeline/beacon_check/check.hpp"

// The limits are those of C/S T.001, 2.2 and 2.3, and the channels those of C/S T.012, Annex H.
namespace sarlut::beacon_check {

/// The most that may be emitted in 100 Hz, from a distance from the carrier up to the next step's.
struct MaskStep {
  double from_hz = 0.0;
  double most_dbc = 0.0;
};
inline constexpr std::array<MaskStep, 4> spectral_mask{{{3e3, -20}, {7e3, -30}, {12e3, -35}, {24e3, -40}}};
inline constexpr double mask_reach_hz = 50e3;

/// All but the time, the channel and the repetition period. Empty for a signal that is no beacon's.
[[nodiscard]] std::optional<CheckedBurst> check_biphase(const dsp::signal_check::BiphaseSignal& signal,
                                                        const dsp::signal_check::BurstSpectrum& spectrum,
                                                        const Circumstances& circumstances);

/// The same for a burst in FM audio, which shows only its bits and their rate.
[[nodiscard]] CheckedBurst check_audio(const dsp::biphase::SoftFrame& soft,
                                       const beacon::ReceivedFrame& received, const Estimate& bit_rate_hz,
                                       const Circumstances& circumstances);

}  // namespace sarlut::beacon_check
