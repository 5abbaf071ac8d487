#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "dsp/signal_check/baseband.hpp"
#include "dsp/signal_check/estimate.hpp"
#include "dsp/signal_check/phase_path.hpp"

namespace sarlut::dsp::signal_check {

/// The bits of a first-generation burst and their times, whatever they hold.
struct BiphaseFrame {
  double on_s = 0.0;  ///< To a few milliseconds, as is `off_s`.
  double off_s = 0.0;
  double first_bit_s = 0.0;
  double bit_s = 0.0;
  double bit_sigma_s = 0.0;
  double rising_lead_s = 0.0;  ///< Rising edges come this much before the clock's, and falling ones after.
  std::vector<std::uint8_t> bits;    ///< 1 where the first half is advanced.
  bool clear = false;                ///< Noise cannot have changed a bit.
  std::vector<PhaseReading> phases;  ///< Of the plain carrier, then of each half-bit between its edges.

  [[nodiscard]] std::size_t halves() const { return 2 * bits.size(); }
  [[nodiscard]] bool is_advanced(std::size_t half) const { return (bits[half / 2] != 0) == (half % 2 == 0); }
  /// Whether the phase changes its sign at the start of this half-bit.
  [[nodiscard]] bool has_edge(std::size_t half) const {
    return half > 0 && half < halves() && is_advanced(half) != is_advanced(half - 1);
  }
  [[nodiscard]] double start_s(std::size_t half) const { return first_bit_s + 0.5 * half * bit_s; }
};

/// Reads 330 to 480 bit/s, and deviations of about 0.3 to 1.5 rad. Empty unless a plain carrier and a hundred
/// bits lie about the onset.
[[nodiscard]] std::optional<BiphaseFrame> read_biphase_frame(const Baseband& signal, double onset_s);

}  // namespace sarlut::dsp::signal_check
