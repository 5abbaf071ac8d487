#include "tools/simulate/world/path.hpp"

#include <cmath>

namespace sarlut::simulate {

PathState Path::arrival(const calibration::LocalFrame& beacon, double sent_hz, double time_s) const {
  if (!orbit) {
    return {sent_hz, sent_hz + translation_hz};
  }
  constexpr double lowest_elevation_deg = 5.0;
  const calibration::LightTime down = downlink(time_s);
  const calibration::State satellite = orbit->state(add_seconds(start, time_s - down.delay_s));
  const calibration::LightTime up = calibration::uplink(beacon.origin_m, satellite);
  const double heard_hz = up.received_hz(sent_hz);
  const double relayed_hz = down.received_hz(heard_hz + translation_hz);
  const double range_m = up.delay_s * calibration::light_speed_m_per_s;
  return {tuned_hz ? relayed_hz : heard_hz,
          relayed_hz - tuned_hz.value_or(0.0),
          (1.0 - up.rate) * (1.0 - down.rate),
          -20.0 * std::log10(range_m / nominal_range_m.value_or(range_m)),
          up.delay_s + down.delay_s,
          beacon.elevation_deg(satellite.position_m) >= lowest_elevation_deg && downlink_in_view(time_s)};
}

calibration::LightTime Path::downlink(double time_s) const {
  return station ? calibration::downlink(*orbit, station->origin_m, add_seconds(start, time_s))
                 : calibration::LightTime{};
}

bool Path::downlink_in_view(double time_s) const {
  return !station || station->elevation_deg(orbit->position_m(add_seconds(start, time_s))) > 0.0;
}

}  // namespace sarlut::simulate
