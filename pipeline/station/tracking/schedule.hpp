#pragma once

#include <span>
#include <vector>

#include "calibration/orbits/orbit_catalogue.hpp"
#include "calibration/orbits/satellites/satellites.hpp"
#include "pipeline/station/health/status.hpp"
#include "pipeline/station/settings/settings.hpp"

namespace sarlut::station {

/// For an antenna to turn from one satellite to the next.
inline constexpr std::chrono::seconds slew_time{30};

/// Which antenna follows which satellite, by start.
///
/// Low passes are given out highest first, those of satellites known to be readable before all others. One
/// that finds no antenna free gets the longest free part, if that holds four bursts. Medium satellites are
/// chosen every ten minutes for the geometry that they give beacons around the site.
[[nodiscard]] std::vector<ScheduledPass> schedule_passes(const calibration::OrbitCatalogue& orbits,
                                                         const Site& site, std::span<const Antenna> antennas,
                                                         const TrackingSettings& settings, UtcTime from,
                                                         UtcTime until);

/// Whether the table of satellites says where its repeater's band lies in a low satellite's downlink.
[[nodiscard]] bool is_known_readable(int norad_id);

/// An orbit for whole passes around `time`, or null. Element sets come first, since a precise orbit ends
/// within hours. It refers to `orbits`.
[[nodiscard]] std::shared_ptr<const calibration::Orbit> tracking_orbit(
    const calibration::OrbitCatalogue& orbits, int norad_id, UtcTime time);

[[nodiscard]] calibration::OrbitClass orbit_kind(const calibration::OrbitCatalogue& orbits, int norad_id,
                                                 UtcTime time);

}  // namespace sarlut::station
