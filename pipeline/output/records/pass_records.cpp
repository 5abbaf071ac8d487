#include "pipeline/output/records/pass_records.hpp"

#include "calibration/orbits/satellites/satellites.hpp"
#include "pipeline/output/records/json.hpp"

namespace sarlut::output {

Json pass_report_json(const alerts::PassReport& pass) {
  const bool fitted = pass.by_downlink || !pass.reference_beacons.empty();
  const auto measured = [fitted](double value, int decimals) {
    return fitted ? Json(rounded(value, decimals)) : Json();
  };
  return {{"channel", pass.channel},
          {"input", pass.input},
          {"first_time", format_utc(pass.first_time)},
          {"last_time", format_utc(pass.last_time)},
          {"state", name_of(pass.state)},
          {"satellite", json_or_null(pass.norad_id, calibration::satellite_label)},
          {"norad_id", json_or_null(pass.norad_id)},
          {"stated_norad_id", json_or_null(pass.stated_norad_id)},
          {"clock_correction_s", measured(pass.clock_correction_s, 4)},
          {"clock_sigma_s", measured(pass.clock_sigma_s, 4)},
          {"ahead_km", measured(pass.ahead_km, 3)},
          {"along_track_sigma_km", measured(pass.along_track_sigma_km, 3)},
          {"residual_hz", measured(pass.residual_hz, 2)},
          {"by_downlink", pass.by_downlink},
          {"reference_beacons", pass.reference_beacons}};
}

}  // namespace sarlut::output
