#include "pipeline/alerts/leo/pass_solver.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "calibration/orbits/motion/orbit.hpp"
#include "calibration/orbits/satellites/satellites.hpp"
#include "pipeline/beacon/message/identity.hpp"
#include "pipeline/locate/results/error_region.hpp"

namespace sarlut::alerts {
namespace {

/// Half of the 10 km from which a position is to be flagged (MCA 64-3, 6.24.17).
constexpr double doubtful_orbit_error_km = 5.0;
/// With a larger error than this, the satellite could be anywhere in its pass.
constexpr double useless_orbit_error_km = 1500.0;

/// What the channel lacks for a position, each with the option that gives it. Empty if nothing.
std::string missing_for_position(const Channel& channel, bool has_orbit) {
  std::string missing;
  const auto need = [&](const std::string& what) { missing += (missing.empty() ? "" : " and ") + what; };
  if (!channel.start_known) {
    need("the recording's start time (--start)");
  }
  if (!channel.norad_id) {
    need(channel.link == calibration::Link::leo_sarr && !channel.station
             ? "the orbits (--orbits) with the station's place (--station) or the satellite (--satellite)"
             : "the satellite (--satellite) with its orbit (--orbits)");
  } else if (!has_orbit) {
    need(fmt::format("an orbit for {} (--orbits)", calibration::satellite_label(*channel.norad_id)));
  }
  return missing;
}

/// False if the orbit is too uncertain for any position.
bool check_orbit(const calibration::Orbit& orbit, const Channel& channel, UtcTime time, Context& context) {
  const double error_km = orbit.uncertainty(time).along_track_m / 1e3;
  const bool usable = error_km < useless_orbit_error_km;
  if (!usable || error_km > doubtful_orbit_error_km) {
    context.complain(
        channel, usable ? "poor orbit" : "useless orbit",
        fmt::format("{}: the orbit may be {:.0f} km off at the time of the recording ({}), as its element "
                    "set is from another time or has an absurd drag term; give a better one with --orbits",
                    usable ? "positions are less certain" : "no positions", error_km,
                    format_utc(time).substr(0, 10)));
  }
  return usable;
}

locate::Allowances allowances_for(const SolvedPass& solved, locate::Allowances allowances) {
  const PassMeasurements& pass = solved.measurements;
  constexpr double place_in_band_sigma_hz = 25e3;
  allowances.time_s = pass.start_sigma_s;
  allowances.frequency_scale = std::hypot(allowances.frequency_scale, pass.clock_rate_sigma);
  allowances.in_ellipse = allowances.in_ellipse || solved.may_fly;
  if (solved.may_fly) {
    allowances.speed_m_per_s = priors::airliner_m_per_s;
    allowances.above_ground = {priors::flight_mean_height_m, priors::flight_height_m};
  }
  if (pass.assumed_center_hz) {
    allowances.frequency_scale =
        std::hypot(allowances.frequency_scale, place_in_band_sigma_hz / calibration::band_center_hz);
  }
  return allowances;
}

std::vector<std::string> doubts_about(const SolvedPass& pass, int bursts) {
  const locate::DopplerSolution& solution = pass.solution;
  const locate::DopplerSide& side = solution.sides[0];
  std::vector<std::string> doubts;
  const auto doubt_if = [&](bool condition, const char* text) {
    if (condition) {
      doubts.emplace_back(text);
    }
  };
  doubt_if(bursts < 4, bursts == 2 ? "only two bursts" : "only three bursts");
  doubt_if(solution.window_factor > 0, "closest approach not observed");
  doubt_if(side.cross_track_deg < 1.0, "near the ground track");
  doubt_if(side.cross_track_deg > 20.0, "far from the ground track");
  doubt_if(solution.jitter_hz > 2.0 || std::abs(side.drift_hz_per_min) > 2.0,
           "unstable or moving transmitter");
  doubt_if(solution.orbit_error_km > doubtful_orbit_error_km, "uncertain orbit or time");
  doubt_if(pass.may_fly, "may be in flight");
  doubt_if(pass.measurements.retuned, "radio retuned");
  return doubts;
}

std::vector<locate::CurvePoint> model_curve(const SolvedPass& pass, const calibration::Orbit& orbit) {
  constexpr int steps = 47;
  constexpr std::chrono::seconds margin{30};
  const UtcTime tca = pass.solution.sides[0].tca;
  const UtcTime from = std::min(pass.measurements.values.front().time, tca) - margin;
  const UtcTime until = std::max(pass.measurements.values.back().time, tca) + margin;
  std::vector<locate::CurvePoint> curve;
  for (int step = 0; step <= steps; ++step) {
    const UtcTime time = from + (until - from) * step / steps;
    const calibration::State satellite = orbit.state(time);
    curve.push_back({time,
                     locate::modelled_frequency_hz(pass.solution, time, satellite) -
                         pass.measurements.assumed_center_hz.value_or(0.0),
                     calibration::to_site(satellite.position_m)});
  }
  return curve;
}

locate::DopplerDetails details_of(const SolvedPass& pass, const calibration::Orbit& orbit) {
  const PassMeasurements& measured = pass.measurements;
  const locate::DopplerSide& side = pass.solution.sides[0];
  locate::DopplerDetails details{
      .tca = side.tca,
      .norad_id = pass.norad_id,
      .satellite = calibration::satellite_label(pass.norad_id),
      .channel = measured.channel->name,
      .cross_track_deg = side.cross_track_deg,
      .frequency_hz = measured.assumed_center_hz ? std::nullopt : std::optional(side.frequency_hz),
      .frequency_sigma_hz = side.frequency_sigma_hz,
      .drift_hz_per_min = side.drift_hz_per_min,
      .residual_sigma_hz = side.residual_sigma_hz,
      .window_factor = pass.solution.window_factor,
      .curve = model_curve(pass, orbit)};
  for (std::size_t index = 0; index < measured.values.size(); ++index) {
    details.points.push_back({measured.values[index].time,
                              measured.values[index].frequency_hz - measured.assumed_center_hz.value_or(0.0),
                              side.residuals_hz[index], pass.solution.used[index]});
  }
  return details;
}

locate::Location location_of(const BeaconEvent& event, const SolvedPass& pass,
                             const calibration::Orbit& orbit) {
  const auto& sides = pass.solution.sides;
  const auto bursts =
      static_cast<int>(std::count(pass.solution.used.begin(), pass.solution.used.end(), true));
  return {.hex_id = event.bursts().front().hex_id,
          .message = event.best_message(),
          .last_burst_time = event.last_time(),
          .bursts = bursts,
          .positions = {sides[0].position, sides[1].position},
          .expected_error_km = sides[0].position.expected_error_km,
          .doubts = doubts_about(pass, bursts),
          .doppler = details_of(pass, orbit)};
}

/// What the station and the pass's own curve say against the satellite and the time.
void check_against_station(SolvedPass& pass, PassState state, Context& context) {
  // A beacon that shares a low satellite with the station is no further from it than this.
  constexpr double mutual_view_km = 6500.0;
  const PassMeasurements& measured = pass.measurements;
  const Channel& channel = *measured.channel;
  const bool hidden = channel.station && measured.heard_through_repeater && !measured.station_saw_satellite;
  if (hidden || state == PassState::contradicted) {
    context.complain(channel, "contradicted " + channel.input,
                     fmt::format("positions may be far off, as {}; check --start and its time zone, "
                                 "--satellite, --station and --orbits",
                                 hidden ? "by its orbit the satellite was below the station's horizon"
                                        : "the downlink's Doppler curve fits none of the orbits"));
    double away_m = 0.0;
    for (const locate::Position& side : pass.location.positions) {
      away_m = std::max(away_m, (calibration::to_earth_fixed({side.lat_deg, side.lon_deg}) -
                                 calibration::to_earth_fixed(channel.station.value_or(Site{})))
                                    .norm());
    }
    // No arc on the Earth is more than 1.6 times its chord.
    doubt_position(pass, mutual_view_km + 1.6 * away_m / 1e3,
                   hidden ? "satellite below the station's horizon" : "wrong satellite, time or station");
  } else if (state == PassState::misplaced) {
    context.complain(channel, "misplaced",
                     "positions are less certain: by the downlink's Doppler curve the "
                     "station's place or the orbit is kilometres off; check --station and --orbits");
    pass.location.doubts.emplace_back("station's place or orbit is off");
  } else if (state == PassState::unchecked && measured.start_sigma_s >= priors::unchecked_start_s) {
    context.complain(
        channel, "unchecked",
        fmt::format(
            "positions are far less certain, as nothing has checked the start time; give {}, or its "
            "error with --clock-error",
            measured.heard_through_repeater && !channel.station ? "--station" : "--reference-beacon"));
    pass.location.doubts.emplace_back("satellite and time not checked");
  }
}

std::optional<SolvedPass> solve_with_orbit(const CorrectedPass& corrected,
                                           const locate::Allowances& allowances, int norad_id,
                                           Context& context, const FindGeoFoa& find_geo_foa) {
  const BeaconEvent& event = corrected.event;
  const calibration::Orbit& orbit = *corrected.orbit;
  SolvedPass pass{.norad_id = norad_id,
                  .measurements = measure_pass(event, &orbit),
                  .by_downlink = corrected.by_downlink};
  pass.measurements.clock_correction_s = corrected.clock_correction_s;
  const PassMeasurements& measured = pass.measurements;
  if (measured.retuned) {
    context.complain(
        *measured.channel, "retuned",
        "positions are less certain: the radio was retuned during the pass, so the downlink's Doppler shift "
        "is unknown; give the station's place with --station");
  }
  const std::size_t count = measured.values.size();
  const bool wants_help = find_geo_foa && count >= 2 && count <= locate::fewest_doppler_measurements;
  const auto distant = wants_help ? find_geo_foa(measured) : std::nullopt;
  pass.with_geo = distant.has_value();
  pass.may_fly = event.has_identity() && beacon::identify(event.best_message()).distress_tracking;
  if (count < locate::fewest_doppler_measurements && !distant) {
    return std::nullopt;
  }
  auto solution =
      locate::locate_by_doppler(measured.values, orbit, allowances_for(pass, allowances), distant);
  // A carrier or an invalid message that fits no curve is only clutter.
  if (!solution && event.has_identity()) {
    context.complain(*measured.channel, "no fit",
                     fmt::format("no position for {}: its frequencies do not follow the Doppler shift of {}; "
                                 "if no beacon is located, check --link",
                                 event.bursts().front().hex_id, calibration::satellite_label(norad_id)));
  }
  if (!solution) {
    return std::nullopt;
  }
  pass.solution = std::move(*solution);
  pass.location = location_of(event, pass, orbit);
  check_against_station(pass, corrected.state, context);
  return pass;
}

}  // namespace

std::optional<SolvedPass> solve_pass(const CorrectedPass& corrected, locate::Allowances allowances,
                                     Context& context, const FindGeoFoa& find_geo_foa) {
  const BeaconEvent& event = corrected.event;
  const Channel& channel = *event.bursts().front().channel;
  const int norad_id = channel.norad_id.value_or(0);
  const auto& orbit = corrected.orbit;
  if (const std::string missing = missing_for_position(channel, orbit != nullptr); !missing.empty()) {
    context.complain(channel, "missing", "no positions without " + missing);
    return std::nullopt;
  }

  if (context.orbits.earth_orientation().at(event.first_time())) {
    allowances.earth_rotation_s = priors::predicted_earth_rotation_s;
  }
  allowances.earth_rotation_s = std::hypot(allowances.earth_rotation_s, corrected.clock_sigma_s);
  try {
    return check_orbit(*orbit, channel, event.first_time(), context)
               ? solve_with_orbit(corrected, allowances, norad_id, context, find_geo_foa)
               : std::nullopt;
  } catch (const calibration::OrbitError& error) {
    context.complain(channel, "no orbit",
                     fmt::format("no positions: {}; give a better one with --orbits", error.what()));
    return std::nullopt;
  }
}

void doubt_position(SolvedPass& pass, double miss_km, const std::string& doubt) {
  for (std::size_t side = 0; side < pass.solution.sides.size(); ++side) {
    locate::widen(pass.solution.sides.at(side).position, miss_km);
    pass.location.positions[side] = pass.solution.sides.at(side).position;
  }
  pass.location.expected_error_km = pass.location.positions.front().expected_error_km;
  pass.location.doubts.push_back(doubt);
}

}  // namespace sarlut::alerts
