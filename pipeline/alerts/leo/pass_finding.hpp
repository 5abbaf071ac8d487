#pragma once

#include "calibration/pass_fit/curve_fit.hpp"
#include "pipeline/alerts/context/context.hpp"
#include "pipeline/alerts/leo/pass_curves.hpp"
#include "pipeline/alerts/leo/pass_report.hpp"

namespace sarlut::alerts {

struct PassFinding {
  PassReport report;
  std::optional<calibration::PassError> error;  ///< Once a curve has been fitted.
};

/// Of a burst's time against UTC, before its own pass has checked it.
[[nodiscard]] double stated_clock_sigma_s(const beacon::Burst& burst, const Station& station);

/// The downlink's curve comes first, or else a reference beacon's, and names the satellite and the time. Each
/// further reference beacon refines that, unless it disagrees. Warns of all that is not as it was stated.
[[nodiscard]] PassFinding examine_pass(const PassCurves& curves, Context& context);

}  // namespace sarlut::alerts
