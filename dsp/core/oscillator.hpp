#pragma once

#include <complex>
#include <numbers>
#include <span>

#include "dsp/core/samples.hpp"

namespace sarlut::dsp {

inline constexpr double two_pi = 2.0 * std::numbers::pi;

[[nodiscard]] inline std::complex<double> phasor(double cycles) { return std::polar(1.0, two_pi * cycles); }

/// A phase of `start + step * n + curvature * n^2 / 2` cycles at sample n.
struct Sweep {
  double start = 0.0;
  double step = 0.0;
  double curvature = 0.0;
};

/// Turns each sample by the sweep's phase. `output` may be the input itself.
void mix(std::span<const Sample> input, const Sweep& sweep, Sample* output);

}  // namespace sarlut::dsp
