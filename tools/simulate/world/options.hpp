#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "calibration/base/site.hpp"
#include "calibration/base/utc.hpp"
#include "calibration/channels/link.hpp"
#include "dsp/core/samples.hpp"

namespace sarlut::simulate {

/// The two kinds on Sarsat satellites, and the two on geostationary ones.
enum class Repeater { sarr_1, sarr_2, translating, phase_modulated };

[[nodiscard]] constexpr double usual_cn0_dbhz(calibration::Link link) {
  return link == calibration::Link::meo ? 37.0 : link == calibration::Link::geo ? 28.0 : 43.0;
}

/// What a scene holds. docs/simulation.md gives the defaults of what is left empty.
struct SceneOptions {
  calibration::Link link = calibration::Link::onboard;
  std::uint64_t seed = 1;

  /// Of each pass, about its highest point. By default a pass lasts while the satellite is 5 degrees up.
  std::optional<double> duration_s;
  /// On a low-orbit link, the time from which to look for a pass.
  std::optional<UtcTime> start;
  std::optional<double> sample_rate_hz;
  std::optional<double> center_frequency_hz;
  dsp::SampleFormat format = dsp::SampleFormat::int8;
  std::optional<Site> station;
  int station_id = 7101;

  std::vector<Site> beacon_sites;
  /// Beacons at random places, besides those of `beacon_sites`. With none of either there is only noise.
  int random_beacons = 6;
  /// Only its signal can then locate a beacon.
  bool no_encoded_positions = false;
  /// Further beacons that send one self-test burst each.
  int self_tests = 0;
  /// On a low-orbit link, at a range of 1,500 km and before fading.
  double cn0_dbhz = 43.0;
  /// Of the first beacons, in place of random ones.
  std::vector<double> beacon_frequencies_hz;
  /// From this time on, beacons that send a position send another, as after a new fix.
  std::optional<double> new_fix_s;

  int passes = 1;
  std::optional<int> norad_id;
  std::string orbits;  ///< Element sets, in place of those of data/demo-orbits.tle.

  std::optional<Repeater> repeater;
  std::optional<double> carrier_error_hz;
  double downlink_cn0_dbhz = 72.0;

  /// For leo-sarr: beacons elsewhere on Earth, which only the playback of the satellite's processor brings.
  int stored_beacons = 0;
  double sarp_oscillator_error = 1e-7;       ///< Relative.
  std::optional<double> sarp_wrap_before_s;  ///< From the time code's zero to the start of the scene.

  // For meo.
  int channels = 6;  ///< Of each station.
  /// Further stations that hear the same beacons. They are numbered on from `station_id`.
  std::vector<Site> other_stations;
  double clock_error_s = 0.0;  ///< Each station's clock is off by up to so much.
  int reference_beacons = 3;
  int generation = 1;
  bool both_generations = false;  ///< Half of the beacons in distress are of the second.
  double speed_m_per_s = 0.0;     ///< Of the other beacons, each on a course of its own.
};

}  // namespace sarlut::simulate
