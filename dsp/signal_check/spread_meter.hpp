#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "dsp/signal_check/baseband.hpp"
#include "dsp/signal_check/estimate.hpp"

namespace sarlut::dsp::signal_check {

/// A second-generation burst (C/S T.018, 2.2 and 2.3), by the recording's clock.
struct SpreadSignal {
  double start_s = 0.0;
  std::vector<std::uint8_t> bits;  ///< All 250, uncorrected.
  bool self_test = false;
  bool clear = false;  ///< Noise cannot have changed a bit.
  Estimate frequency_hz;
  Estimate frequency_step_hz;  ///< The largest from one sixth of the burst to the next.
  Estimate chip_rate_hz;
  Estimate chip_rate_change_hz_per_s;
  Estimate q_delay_chips;
  Estimate imbalance;  ///< The difference of I's and Q's amplitudes, over the larger.
  /// The RMS of the despread symbols' errors over their size, without the noise. A steady imbalance and the
  /// slow drift of the carrier, which have limits of their own, are not in it.
  Estimate error_vector;
  double half_band_hz = 0.0;
  double cn0_dbhz = 0.0;
  std::vector<Point> phase;   ///< Each symbol's error, in radians by the seconds from the start.
  std::vector<Point> errors;  ///< Each symbol's error of amplitude and of phase, as shares.
};

/// Finds and measures whole bursts near `nominal_hz`, and strong ones anywhere in the stretch, with chip
/// rates up to 250 parts in a million off.
[[nodiscard]] std::vector<SpreadSignal> measure_spread(const Stretch& stretch, double nominal_hz);

}  // namespace sarlut::dsp::signal_check
