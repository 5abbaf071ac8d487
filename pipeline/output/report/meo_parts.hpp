#pragma once

#include <string>

#include "pipeline/alerts/meo/meo_status.hpp"
#include "pipeline/locate/results/location.hpp"

namespace sarlut::output {

/// One sentence, as plain text.
[[nodiscard]] std::string arrival_caption(const locate::Location& location);

/// The beacon's sky, and each satellite's residuals.
[[nodiscard]] std::string arrival_plots(const locate::ArrivalDetails& arrival);

/// The channels' health and calibration, and the reference beacons' errors. Empty without MEO channels.
[[nodiscard]] std::string meo_channels_html(const alerts::MeoStatus& status);

}  // namespace sarlut::output
