#pragma once

#include "dsp/signal_check/spectrum.hpp"
#include "dsp/signal_check/spread_meter.hpp"
#include "pipeline/beacon_check/check.hpp"

// The limits are those of C/S T.018, 2.2 and 2.3.
namespace sarlut::beacon_check {

inline constexpr double most_error_vector = 0.025;

/// All but the time, the channel and the repetition period.
[[nodiscard]] CheckedBurst check_spread(const dsp::signal_check::SpreadSignal& signal,
                                        const dsp::signal_check::BurstSpectrum& spectrum,
                                        const Circumstances& circumstances);

}  // namespace sarlut::beacon_check
