#pragma once

#include <optional>
#include <vector>

#include "dsp/signal_check/biphase_edges.hpp"
#include "dsp/signal_check/onsets.hpp"

namespace sarlut::dsp::signal_check {

/// A first-generation burst (C/S T.001, 2.2 and 2.3), by the recording's clock.
struct BiphaseSignal {
  BiphaseFrame frame;
  Estimate frequency_hz;       ///< The mean while it is modulated.
  Estimate frequency_step_hz;  ///< The largest from one 100 ms of that time to the next.
  Estimate bit_rate_hz;
  Estimate advance_rad;  ///< The two deviations from the plain carrier's phase, as magnitudes.
  Estimate retard_rad;
  std::optional<Estimate> carrier_s;  ///< Empty, as is the next, where the stretch cuts the burst.
  std::optional<Estimate> burst_s;
  std::optional<BiphaseEdges> edges;
  double half_band_hz = 0.0;
  double cn0_dbhz = 0.0;
  std::vector<Point> phase;  ///< Radians by the seconds from the first bit, through the sync pattern.
};

[[nodiscard]] std::optional<BiphaseSignal> measure_biphase(const Stretch& stretch, const CarrierOnset& onset);

}  // namespace sarlut::dsp::signal_check
