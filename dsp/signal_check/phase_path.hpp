#pragma once

#include <span>
#include <vector>

#include "dsp/signal_check/estimate.hpp"

namespace sarlut::dsp::signal_check {

/// A signal's mean phase over a short time, without jumps of a whole turn.
struct PhaseReading {
  double time_s = 0.0;
  double phase_rad = 0.0;
  double length_s = 0.0;
  int modulation = 0;  ///< 1 or -1 while the phase is advanced or retarded, and 0 for the plain carrier.
};

/// The polynomials of Legendre at `x`, from -1 to 1, up to `degree`.
[[nodiscard]] std::vector<double> legendre_terms(double x, std::size_t degree);

/// The mean frequency between two times, from readings that hold no modulation.
[[nodiscard]] Estimate frequency_between(std::span<const PhaseReading> readings, double from_s,
                                         double until_s);

/// The largest change of mean frequency from one gate to the next, for the gates that fit between two times.
[[nodiscard]] Estimate frequency_step(std::span<const PhaseReading> readings, double from_s, double until_s,
                                      double gate_s);

}  // namespace sarlut::dsp::signal_check
