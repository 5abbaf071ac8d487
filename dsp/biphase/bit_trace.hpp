#pragma once

#include <vector>

#include "dsp/biphase/bit_timing.hpp"

namespace sarlut::dsp::biphase {

/// What a burst says about its bits at every timing that its carrier allows. A burst too faint to show its
/// own sync pattern can be timed later, once other bursts have told something of the message.
struct BitTrace {
  std::ptrdiff_t first = 0;  ///< The snippet's sample at which the three arrays start.
  double nominal_period = 0.0;
  BitScores bits;
  std::vector<float> onset;  ///< The log-likelihood, from the carrier alone, that bit 1 starts here.
};

struct Alignment {
  BitClock clock;
  bool inverted = false;
  SoftFrame frame;     ///< From this burst alone.
  float score = 0.0F;  ///< The log-likelihood ratio of the expected bits, against none.
};

/// What is known of any message: its sync pattern.
[[nodiscard]] SoftFrame any_message();

/// The likeliest timing, given soft knowledge of the bits. The bit period, as a share of the nominal one, is
/// searched from `stretch - tolerance` to `stretch + tolerance`.
[[nodiscard]] Alignment align(const BitTrace& trace, const SoftFrame& expected, double stretch = 1.0,
                              double tolerance = 0.012);

struct TimedTrace {
  const BitTrace* trace;
  Alignment* alignment;
};

/// Bursts that were timed against each other may share one error of start or rate. This times their
/// sum as one burst, and moves them with it.
void shift_together(std::span<const TimedTrace> bursts);

}  // namespace sarlut::dsp::biphase
