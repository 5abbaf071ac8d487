#include "pipeline/alerts/leo/pass_report.hpp"

#include <fmt/format.h>

#include <cmath>

#include "calibration/base/escape.hpp"
#include "calibration/base/text.hpp"
#include "calibration/orbits/satellites/satellites.hpp"

namespace sarlut::alerts {

std::string PassReport::sentence() const {
  const std::string pass =
      fmt::format("The pass at {:.16}Z on channel {}", format_utc(first_time), excerpt(channel));
  if (state == PassState::unchecked) {
    return pass +
           " could not check its satellite and its clock. That takes the station's place and a stretch of "
           "the downlink's carrier, or a reference beacon.";
  }
  if (state == PassState::contradicted) {
    return pass + " fits none of the orbits, within 15 hours of its stated time.";
  }
  std::string witnesses = by_downlink ? "the downlink's carrier" : "";
  if (!reference_beacons.empty()) {
    witnesses += (by_downlink ? " and " : "") + counted(std::ssize(reference_beacons), "reference beacon");
  }
  return fmt::format(
      "{} is of {}, judging by {}. The recording's clock is {:.2f} ± {:.2f} s {}; corrected for that, "
      "positions may still be {:.1f} km off along the satellite's track{}.",
      pass, calibration::satellite_label(norad_id.value_or(0)), witnesses, std::abs(clock_correction_s),
      clock_sigma_s, clock_correction_s > 0.0 ? "slow" : "fast", along_track_sigma_km,
      state == PassState::misplaced ? ", as the station's place or the orbit is kilometres off" : "");
}

}  // namespace sarlut::alerts
