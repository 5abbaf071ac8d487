#pragma once

#include <optional>

#include "pipeline/alerts/interferers/carrier_series.hpp"
#include "pipeline/alerts/leo/pass_solver.hpp"
#include "pipeline/locate/results/interferer.hpp"

namespace sarlut::alerts {

/// Locates a carrier as `locate_by_doppler` does a beacon, from 20 points of the series. An interferer's
/// oscillator keeps to no standard, so it may drift fast, and where it wanders the points' errors are widened
/// to match. Empty unless the series shows the Doppler curve of a transmitter on the ground, which a spur or
/// a sweep does not.
[[nodiscard]] std::optional<locate::Interferer> locate_interferer(const CarrierSeries& series,
                                                                  PassCalibrator& calibrator,
                                                                  Context& context);

}  // namespace sarlut::alerts
