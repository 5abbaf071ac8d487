#pragma once

#include <functional>
#include <vector>

#include "pipeline/beacon_check/check.hpp"

namespace sarlut::beacon_check {

/// A burst with its place in a stretch of samples.
struct HeardBurst {
  double time_s = 0.0;  ///< The instant that `CheckedBurst::time` names.
  double frequency_hz = 0.0;
  CheckedBurst burst;
};

/// Every burst that lies in the stretch, checked, in order of time. `is_clipped` is asked about the time
/// between two instants.
[[nodiscard]] std::vector<HeardBurst> hear_bursts(const dsp::signal_check::Stretch& stretch,
                                                  const Circumstances& circumstances,
                                                  const std::function<bool(double, double)>& is_clipped);

}  // namespace sarlut::beacon_check
