#include "pipeline/station/tracking/sighting.hpp"

#include <algorithm>

#include "calibration/earth/light_time.hpp"
#include "calibration/orbits/motion/orbit.hpp"
#include "calibration/orbits/satellites/satellites.hpp"

namespace sarlut::station {

std::optional<Sighting> sight_satellite(const calibration::OrbitCatalogue& orbits, const Site& site,
                                        int norad_id, UtcTime time) {
  try {
    const auto orbit = orbits.orbit(norad_id, time);
    if (!orbit) {
      return std::nullopt;
    }
    const calibration::LocalFrame frame(site);
    const auto [position_m, velocity_m_per_s] = orbit->state(time);
    const calibration::Vector3 sight_m = position_m - frame.origin_m;
    Sighting seen{norad_id, time, frame.azimuth_deg(position_m), frame.elevation_deg(position_m),
                  sight_m.norm()};
    seen.position = calibration::to_site(position_m);
    if (const auto* known = calibration::find_satellite(norad_id); known != nullptr && known->downlink_hz) {
      seen.doppler_hz = -*known->downlink_hz * velocity_m_per_s.dot(sight_m.normalized()) /
                        calibration::light_speed_m_per_s;
    }
    return seen;
  } catch (const calibration::OrbitError&) {
    return std::nullopt;
  }
}

std::vector<Sighting> sight_all(const calibration::OrbitCatalogue& orbits, const Site& site, UtcTime time) {
  std::vector<Sighting> all;
  for (const calibration::Satellite& satellite : calibration::known_satellites()) {
    const auto seen = sight_satellite(orbits, site, satellite.norad_id, time);
    if (satellite.in_service && seen && seen->elevation_deg > 0.0) {
      all.push_back(*seen);
    }
  }
  std::ranges::sort(all, std::greater(), &Sighting::elevation_deg);
  return all;
}

std::optional<FixedBearing> fixed_bearing(const calibration::OrbitCatalogue& orbits, const Site& site,
                                          int norad_id, UtcTime from) {
  constexpr int steps = 48;
  const calibration::LocalFrame frame(site);
  std::vector<calibration::Vector3> places_m;
  calibration::Vector3 mean_m = calibration::Vector3::Zero();
  for (int step = 0; step < steps; ++step) {
    const auto seen = sight_satellite(orbits, site, norad_id, add_seconds(from, 86'400.0 * step / steps));
    if (!seen) {
      return std::nullopt;
    }
    mean_m += places_m.emplace_back(calibration::to_earth_fixed(seen->position)) / steps;
  }
  FixedBearing bearing{frame.azimuth_deg(mean_m), frame.elevation_deg(mean_m)};
  for (const calibration::Vector3& place_m : places_m) {
    bearing.strays_deg = std::max(bearing.strays_deg, calibration::angle_between_deg(
                                                          place_m - frame.origin_m, mean_m - frame.origin_m));
  }
  return bearing;
}

}  // namespace sarlut::station
