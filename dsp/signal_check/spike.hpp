#pragma once

#include <vector>

#include "dsp/signal_check/baseband.hpp"

namespace sarlut::dsp::signal_check {

/// The samples without the steady line that a radio has where it is tuned. Under a beacon's carrier it would
/// change the deviation. A stretch that one burst could fill half of is left as it is.
[[nodiscard]] std::vector<Sample> without_spike(const Stretch& stretch, double tuned_hz);

}  // namespace sarlut::dsp::signal_check
