#pragma once

#include <optional>
#include <vector>

#include "dsp/signal_check/biphase_frame.hpp"

namespace sarlut::dsp::signal_check {

struct BiphaseEdges {
  Estimate rise_s;  ///< From 10 % to 90 % of the way between the two levels.
  Estimate fall_s;
  Estimate asymmetry;  ///< (t1 - t2) / (t1 + t2), for the widths of the two half-bits at 10 % of their peaks.
  std::vector<Point> rising;  ///< The mean edge, in radians by the seconds from the clock's.
  std::vector<Point> falling;
  double rise_blur_s = 0.0;  ///< How much the recording's bandwidth may have changed the time.
  double fall_blur_s = 0.0;
};

/// Lays all the edges of a burst over each other, in a signal without its carrier's phase. Empty where noise
/// hides them even so, or they never reach the levels.
[[nodiscard]] std::optional<BiphaseEdges> measure_edges(const Baseband& signal, const BiphaseFrame& frame,
                                                        double advanced_rad, double retarded_rad);

}  // namespace sarlut::dsp::signal_check
