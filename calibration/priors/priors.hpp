#pragma once

#include <array>

/// What is believed of beacons, radios, orbits and the air before a measurement speaks. Every stated error
/// rests on these figures. Each is a standard deviation unless it is called a share, and each names its
/// source. "Judgement" means that no measurement was at hand, and the figure was chosen to be ample.
///
/// "The MEOLUT's log" is eleven minutes of system beacons through six Galileo satellites, at Bengaluru in
/// 2023.
namespace sarlut::priors {

/// One of several cases, and the share of all cases that are like it.
struct Level {
  double sigma;
  double share;
};

// Clocks and places.

/// A recording that states its start and no error. Judgement: a computer that NTP keeps, and a driver's
/// buffers.
inline constexpr double recorded_start_s = 0.05;
/// A start that was typed, or read off a file's name. Judgement: such times are cut to the second or the
/// minute, and come from a watch or a computer that nothing keeps right.
inline constexpr double unchecked_start_s = 15.0;
/// Between two stations of which neither states its clock's error. Judgement: NTP across the internet.
inline constexpr double station_clock_s = 0.01;

/// How a start is wrong where it is worse than stated. Judgement. The rest of the shares is the stated error.
inline constexpr double start_minutes_off_share = 0.07;
inline constexpr double start_in_other_zone_share = 0.025;
inline constexpr double start_anywhere_share = 0.005;
inline constexpr double start_minutes_off_s = 20.0;   ///< The half width of a Cauchy distribution.
inline constexpr double whole_hour_zone_share = 0.9;  ///< The other zones lie on quarters of an hour.

/// Judgement: the satellite is another of those whose orbits were given, or one whose orbit was not.
inline constexpr double other_satellite_share = 0.08;
inline constexpr double unlisted_satellite_share = 0.02;
inline constexpr double unlisted_satellite_height_m = 15e3;  ///< Sarsat flies at 830 to 870 km (C/S T.014).

/// A station's or a reference beacon's place, beyond the rounding of its digits. Judgement: a phone's fix,
/// and now and then the nearest town's place. A height of exactly 0 was probably not looked up.
inline constexpr double site_m = 30.0;
inline constexpr double site_height_m = 50.0;
inline constexpr double site_height_left_out_m = 500.0;
inline constexpr Level misplaced_site_m{20e3, 0.03};

/// UT1 against UTC, which leap seconds keep within 0.9 s; and a prediction of it for some months.
inline constexpr double earth_rotation_s = 0.3;
inline constexpr double predicted_earth_rotation_s = 0.01;

// Orbits from element sets. EUMETSAT states 600 m RMS, and 2 km at worst, for a week of its own sets for
// Metop. The public ones are taken to be no better. Growth with age is judgement.

struct ElementSetError {
  double along_m, along_m_per_day, along_m_per_day2;
  double across_m, across_m_per_day;
  double radial_m, radial_m_per_day;
};
inline constexpr ElementSetError low_element_set{700.0, 150.0, 20.0, 200.0, 30.0, 120.0, 15.0};
inline constexpr ElementSetError high_element_set{1600.0, 600.0, 80.0, 600.0, 120.0, 400.0, 60.0};
/// The air's density, and so the effect of drag, is not known to better than this part. Judgement.
inline constexpr double drag_share = 0.5;
/// The part of an orbit's radial and sideways error that changes within a pass, which is a tenth of a turn.
inline constexpr double orbit_change_in_pass = 0.3;

// The ionosphere, in TEC units of 1e16 electrons a square metre. Its model (Klobuchar 1987) removes about
// half of a content that runs from 5 at night to over 60 by day near the equator.

inline constexpr double unmodelled_ionosphere_tecu = 30.0;  ///< For low passes, which use no model.
inline constexpr double ionosphere_model_tecu = 15.0;
inline constexpr double ionosphere_memory_s = 3600.0;
/// Its error elsewhere has nothing to do with that at a reference beacon beyond about this distance.
/// Judgement.
inline constexpr double ionosphere_reach_m = 5000e3;
inline constexpr double ionosphere_between_ways_tecu = 2.0;
/// Its slope, as a part of the content in 1000 km. Judgement.
inline constexpr double ionosphere_slope = 0.3;

// Heights above the ellipsoid.

/// The geoid, which is not modelled, lies between 106 m below it and 85 m above.
inline constexpr double sea_level_m = 30.0;
/// ETOPO5 is old and patchy, and averages peaks and valleys away: this part of its range within 25 km.
inline constexpr double relief_share_of_range = 0.33;
inline constexpr double relief_least_m = 50.0;
/// With no map, for a low pass; and for MEO positions, as sea, lowlands and mountains. Judgement.
inline constexpr double unmapped_height_m = 500.0;
inline constexpr double unmapped_sea_share = 0.7;
inline constexpr double lowland_mean_m = 100.0;
inline constexpr double lowland_m = 170.0;
/// Above the ground, for an aircraft; and its speed to the east and to the north, if it is known to be one.
inline constexpr double flight_mean_height_m = 4000.0;
inline constexpr double flight_height_m = 4000.0;
inline constexpr double airliner_m_per_s = 170.0;

// Oscillators.

/// The relative error of a low pass's Doppler shifts, from a radio's tuning or rate: a plain crystal.
inline constexpr double frequency_scale = 1e-5;
/// How a downlink's carrier wanders in ten minutes, with the radio's crystal: from a disciplined one to one
/// that is warming up, at 0.2 ppm. It may also drift, and ever more slowly as it settles. Judgement.
inline constexpr std::array<Level, 7> downlink_wander_hz{
    {{0.3, 0.1}, {1.0, 0.2}, {3.0, 0.25}, {10.0, 0.2}, {30.0, 0.15}, {100.0, 0.07}, {300.0, 0.03}}};
inline constexpr double downlink_drift_hz_per_min = 20.0;
inline constexpr double downlink_bend_hz_per_min2 = 1.0;
/// The same for a reference beacon, which at worst keeps to C/S T.001.
inline constexpr std::array<Level, 2> reference_wander_hz{{{0.05, 0.8}, {0.5, 0.2}}};
inline constexpr double reference_drift_hz_per_min = 0.1;
inline constexpr double reference_bend_hz_per_min2 = 0.005;

/// A beacon's scatter from burst to burst. C/S T.001 allows 1.2 Hz. Most do better, and a few much worse; the
/// shares are judgement.
inline constexpr std::array<Level, 13> beacon_jitter_hz{{{0.03, 0.05},
                                                         {0.06, 0.10},
                                                         {0.1, 0.17},
                                                         {0.17, 0.22},
                                                         {0.3, 0.20},
                                                         {0.5, 0.12},
                                                         {0.9, 0.08},
                                                         {1.6, 0.035},
                                                         {3.0, 0.015},
                                                         {6.0, 0.005},
                                                         {15.0, 0.003},
                                                         {50.0, 0.001},
                                                         {200.0, 0.001}}};
/// An interferer keeps to no standard. Judgement.
inline constexpr double interferer_drift_hz_per_min = 20.0;

// Beacons in a low pass. C/S T.001 allows a slope of 0.4 Hz a minute. The shares are judgement.

struct PassBehaviour {
  double drift_hz_per_min = 0.0;
  double speed_m_per_s = 0.0;  ///< Beyond `drift_m_per_s`.
  double height_m = 0.0;       ///< Beyond what the ground leaves open.
  double share = 0.0;
};
inline constexpr std::array<PassBehaviour, 5> pass_behaviours{{
    {0.15, 0.0, 0.0, 0.705},              // Steady.
    {0.5, 0.0, 0.0, 0.25},                // At the limit.
    {5.0, 0.0, 0.0, 0.02},                // Warming up.
    {0.3, 5.0, 0.0, 0.02},                // On a vessel under way.
    {0.5, 100.0, flight_height_m, 0.005}  // In flight.
}};
/// Of any beacon, to the east and to the north: currents and leeway. Judgement.
inline constexpr double drift_m_per_s = 0.3;
/// Bursts whose frequency is wild, as after a collision. Judgement.
inline constexpr double wild_frequency_share = 0.02;

// Beacons as a MEOLUT hears them. One metre a second shifts the frequency as much as several kilometres do,
// so the speeds rise in steps, and any beacon is near one of them. A float circles with the waves, at up to
// 1 m/s in a swell 2 m high. The shares are judgement; the data soon outweigh them.

struct BeaconMotion {
  double land_share;
  double sea_share;
  double speed_m_per_s;  ///< To the east and to the north.
  double climb_m_per_s;
  double mean_height_m = 0.0;  ///< Above the ground.
  double height_m = 0.0;
  double rocking_m_per_s = 0.0;  ///< Of a velocity that is new with each transmission.
  double turning_m_per_s = 0.0;  ///< Of the velocity's change over a minute.
};
/// The steady ones come first.
inline constexpr std::array<BeaconMotion, 12> beacon_motions{{
    {0.76, 0.16, 5e-4, 0.001},                  // Still.
    {0.02, 0.005, 5e-4, 0.001, 500.0, 1200.0},  // Still, where the map has missed a peak or an island.
    {0.02, 0.08, 0.2, 0.001},                   // Adrift.
    {0.10, 0.14, 2.0, 0.003},                   // Adrift, walking or under way.
    {0.03, 0.03, 12.0, 0.05, 0.0, 200.0},       // A ship or a vehicle.
    {0.02, 0.02, 120.0, 3.0, flight_mean_height_m, flight_height_m},  // An aircraft on its course.
    {0.005, 0.17, 0.03, 0.001, 0.0, 0.0, 0.12},                       // Riding a low swell.
    {0.002, 0.17, 0.03, 0.001, 0.0, 0.0, 0.4},                        // Riding a high one.
    {0.003, 0.185, 1.0, 0.01, 0.0, 0.0, 0.3, 0.1},                    // Adrift in a seaway.
    {0.01, 0.01, 3.0, 0.01, 0.0, 0.0, 0.3, 0.05},  // Under way in a seaway, or on a rough track.
    {0.02, 0.02, 6.0, 0.3, 0.0, 300.0, 0.3, 3.0},  // Walking, driving or steering.
    {0.01, 0.01, 100.0, 10.0, 3000.0, flight_height_m, 1.0, 60.0}  // An aircraft that turns.
}};

/// How often a time or a frequency is off by about so many times its stated error: collisions, then clocks.
/// Judgement.
inline constexpr std::array<Level, 3> arrival_outliers{{{8.0, 4e-3}, {100.0, 8e-4}, {5000.0, 2e-4}}};

// A MEOLUT's channels. Times are given as paths, in metres.

/// A repeater and a receiver that nobody has calibrated. Judgement.
inline constexpr double channel_delay_s = 25e-6;
inline constexpr double channel_offset_hz = 50.0;
/// Their wander, as variances that grow with time. In the MEOLUT's log the channels' frequencies part by
/// about 0.05 Hz in ten minutes. Disciplined clocks part by 0.3 us in an hour: judgement.
inline constexpr double channel_wander_m2_per_s = 2.0;
inline constexpr double channel_wander_hz2_per_s = 4e-6;
/// Until a reference beacon has watched a channel, it may be five times less steady than those. Judgement.
inline constexpr double unwatched_wander_hz2_per_s = 1e-4;
/// A Galileo repeater's delay changes by 2.5 us in 4 kHz (C/S T.016), so a narrow burst sees another than a
/// spread one.
inline constexpr double narrowband_delay_m = 1000.0;
inline constexpr double narrowband_wander_m2_per_s = 100.0;
inline constexpr double orbit_error_memory_s = 432e3;  ///< It lasts for days.

/// Errors of one way, from a beacon to a satellite: of the time, by generation, and of the frequency.
struct WayError {
  double first_generation_m;
  double second_generation_m;
  double frequency_hz;
};
/// Those that stay, and so do not average out. In the MEOLUT's log about 0.15 Hz and 3 us, of unknown cause,
/// remain after calibration. That is the difference of two ways, the beacon's and the reference beacon's. The
/// second generation's figure is judgement: a reflection from the ground nearby.
inline constexpr WayError slow_way_error{600.0, 30.0, 0.11};
inline constexpr double slow_way_memory_s = 7200.0;
/// Those that are new with each burst, however strong it is: fading. Scatter 10 dB down and 0.5 Hz wide pulls
/// the frequency by 0.1 Hz. The times are judgement.
inline constexpr WayError fading_error{600.0, 15.0, 0.1};
/// Reference beacons narrow both kinds. The figures above count as so many measurements, and no more than
/// this part of them is ever given up, as a reference beacon stands in a better place than one in distress.
inline constexpr double way_error_weight = 3.0;
inline constexpr double way_error_least_share = 0.25;

}  // namespace sarlut::priors
