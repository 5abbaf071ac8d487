#pragma once

#include <optional>

#include "dsp/signal_check/baseband.hpp"
#include "dsp/signal_check/estimate.hpp"

namespace sarlut::dsp::signal_check {

enum class Keying { on, off };

/// When the power passes 90 % of its level, within a few milliseconds of `near_s`. Empty where the stretch
/// ends too soon to show that the transmitter was off.
[[nodiscard]] std::optional<Estimate> keying_time_s(const Stretch& stretch, const Baseband& signal,
                                                    double near_s, Keying keying);

}  // namespace sarlut::dsp::signal_check
