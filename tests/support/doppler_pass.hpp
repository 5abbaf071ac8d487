#pragma once

#include <Eigen/Geometry>
#include <cmath>
#include <string_view>
#include <vector>

#include "calibration/orbits/sgp4/sgp4_orbit.hpp"
#include "pipeline/locate/doppler/doppler.hpp"
#include "tools/simulate/signals/noise.hpp"

/// What a low satellite hears, worked out another way than the solver's: by differencing the signal's path.
namespace sarlut::test {

inline constexpr int metop_b = 38771;
inline constexpr std::string_view metop_b_elements =
    "METOP-B\n"
    "1 38771U 12049A   26117.43731546  .00000111  00000+0  70665-4 0  9992\n"
    "2 38771  98.6547 169.9385 0003427 122.1276 238.0234 14.21433439706059\n";
inline constexpr Site brasilia{-15.86, -47.90, 1060.0};

[[nodiscard]] inline const calibration::Sgp4Orbit& metop_b_orbit() {
  static const calibration::Sgp4Orbit orbit(calibration::parse_element_sets(metop_b_elements).sets.at(0));
  return orbit;
}

/// From the top of a pass 49 degrees over Brasilia. The next one tops out 5,976 s later.
[[nodiscard]] inline UtcTime pass_time(double seconds) {
  static const UtcTime top = parse_utc("2026-04-27T23:56:28Z").value();
  return add_seconds(top, seconds);
}

/// The place that the satellite passes at that time, so many degrees to the left of its track.
[[nodiscard]] inline Site beside_track(double tca_s, double cross_track_deg) {
  const calibration::State satellite = metop_b_orbit().state(pass_time(tca_s));
  const calibration::Vector3 left = satellite.position_m.cross(satellite.velocity_m_per_s).normalized();
  const double angle = cross_track_deg * calibration::radians_per_degree;
  const Site site =
      calibration::to_site(calibration::earth_mean_radius_m *
                           (std::cos(angle) * satellite.position_m.normalized() + std::sin(angle) * left));
  return {site.lat_deg, site.lon_deg, 0.0};
}

template <typename Place>
[[nodiscard]] double distance_km(const Place& place, const Site& site) {
  return (calibration::to_earth_fixed({place.lat_deg, place.lon_deg, 0.0}) -
          calibration::to_earth_fixed({site.lat_deg, site.lon_deg, 0.0}))
             .norm() /
         1e3;
}

struct Transmitter {
  Site site;
  double tca_s = 0.0;  ///< Drift and motion count from here.
  double frequency_hz = 406.037e6;
  double drift_hz_per_min = 0.0;
  double jitter_hz = 0.0;
  double east_m_per_s = 0.0;
  double north_m_per_s = 0.0;

  // How the world differs from the solver's model.
  double satellite_lead_s = 0.0;
  double satellite_rise_m = 0.0;
  double ut1_s = 0.0;
  double ionosphere_tecu = 0.0;

  [[nodiscard]] bool in_view(double seconds) const {
    return calibration::LocalFrame(site).elevation_deg(metop_b_orbit().position_m(pass_time(seconds))) > 5.0;
  }

  [[nodiscard]] double heard_hz(double seconds) const {
    constexpr double step_s = 0.02;
    const calibration::LocalFrame frame(site);
    const double rate = (path_m(frame, seconds + step_s) - path_m(frame, seconds - step_s)) / (2.0 * step_s);
    return (frequency_hz + drift_hz_per_min * (seconds - tca_s) / 60.0) * (1.0 - rate / light_m_per_s);
  }

  /// A burst every 50 s or so while it is in view, measured to 0.02 Hz.
  [[nodiscard]] std::vector<locate::Foa> bursts(simulate::Random& random) const {
    std::vector<locate::Foa> measurements;
    double seconds = tca_s - random.uniform(400.0, 450.0);
    while (seconds < tca_s + 450.0) {
      if (in_view(seconds)) {
        measurements.push_back(
            {pass_time(seconds), heard_hz(seconds) + random.normal(std::hypot(jitter_hz, 0.02)), 0.02});
      }
      seconds += random.uniform(47.5, 52.5);
    }
    return measurements;
  }

 private:
  static constexpr double light_m_per_s = 299'792'458.0;

  /// In plain numbers, as tests are built without optimisation.
  [[nodiscard]] double path_m(const calibration::LocalFrame& frame, double seconds) const {
    const calibration::Vector3 satellite_m =
        metop_b_orbit().position_m(pass_time(seconds + satellite_lead_s));
    const double* satellite = satellite_m.data();
    const double scale = 1.0 + satellite_rise_m / 7.2e6;
    std::array<double, 3> place{};
    for (std::size_t axis = 0; axis < 3; ++axis) {
      place[axis] = frame.origin_m.data()[axis] +
                    (seconds - tca_s) *
                        (east_m_per_s * frame.east.data()[axis] + north_m_per_s * frame.north.data()[axis]);
    }
    double range_m = 0.0;
    for (int round = 0; round < 3; ++round) {
      const double turn =
          calibration::earth_rate_rad_per_s * (ut1_s - satellite_lead_s - range_m / light_m_per_s);
      range_m = std::hypot(scale * satellite[0] - place[0] * std::cos(turn) + place[1] * std::sin(turn),
                           scale * satellite[1] - place[0] * std::sin(turn) - place[1] * std::cos(turn),
                           scale * satellite[2] - place[2]);
    }
    // A thin shell at 400 km, where the solver has one at 350.
    const double ground_m = std::hypot(place[0], place[1], place[2]);
    const double orbit_m = std::hypot(satellite[0], satellite[1], satellite[2]);
    const double sin_elevation =
        (orbit_m * orbit_m - ground_m * ground_m - range_m * range_m) / (2.0 * ground_m * range_m);
    const double slant = 1.0 / std::sqrt(1.0 - 0.885 * (1.0 - sin_elevation * sin_elevation));
    return range_m - 40.3e16 * ionosphere_tecu * slant / (frequency_hz * frequency_hz);
  }
};

/// Anywhere on Earth in the half day around the pass, with an oscillator such as beacons in the field have.
[[nodiscard]] inline Transmitter random_beacon(simulate::Random& random) {
  const double tca_s = random.uniform(-21'600.0, 21'600.0);
  return {.site = beside_track(tca_s, random.uniform(-21.0, 21.0)),
          .tca_s = tca_s,
          .drift_hz_per_min = random.normal(random.below(4) == 0 ? 0.4 : 0.15),
          .jitter_hz = 0.22 * std::exp(random.normal(0.9))};
}

}  // namespace sarlut::test
