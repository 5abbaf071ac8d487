#pragma once

#include "calibration/pass_fit/doppler_curve.hpp"

/// Rough work on a curve's slopes, which steps and wild points leave mostly alone.
namespace sarlut::calibration {

struct CurveAlignment {
  double clock_s = 0.0;          ///< To be added to the curve's times.
  double misfit_hz_per_s = 0.0;  ///< Of a typical slope.
};

/// Slides the curve along each of the orbit's passes within `reach_s`, and returns its best place on each.
[[nodiscard]] std::vector<CurveAlignment> align_curve(const DopplerCurve& curve, const Orbit& orbit,
                                                      double reach_s);

/// Marks the steps that nobody announced. A wild point gets one on either side, and so counts for nothing.
void mark_steps(DopplerCurve& curve, const Orbit& orbit, double clock_s);

}  // namespace sarlut::calibration
