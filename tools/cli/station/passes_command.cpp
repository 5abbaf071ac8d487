#include "tools/cli/station/passes_command.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "calibration/orbits/satellites/satellites.hpp"
#include "drivers/system/host_clock.hpp"
#include "pipeline/config/input_options.hpp"
#include "pipeline/config/quantities.hpp"
#include "pipeline/config/station_config.hpp"
#include "pipeline/station/tracking/schedule.hpp"
#include "pipeline/station/tracking/sighting.hpp"
#include "pipeline/station/tracking/sky.hpp"
#include "tools/simulate/radio/device_check.hpp"

namespace sarlut::cli {
namespace {

using calibration::Link;

struct PassesRequest {
  std::optional<std::filesystem::path> config;
  station::Settings given;
  std::optional<int> min_elevation_deg;
  std::optional<int> low_antennas;
  std::optional<int> medium_antennas;
  UtcTime start = drivers::system_time();
  int hours = 24;
  std::optional<int> track_step_s;
  bool now = false;
  bool json = false;
};

bool names_any(const PassesRequest& request, calibration::OrbitClass kind) {
  return std::ranges::any_of(request.given.tracking.satellites, [kind](int norad_id) {
    const calibration::Satellite* known = calibration::find_satellite(norad_id);
    return (known != nullptr ? known->orbit_class : calibration::OrbitClass::low) == kind;
  });
}

/// A satellite that was asked for by name gets an antenna, if none could follow it.
void add_antennas_for_named(const PassesRequest& request, station::Settings& settings) {
  using enum calibration::OrbitClass;
  const std::vector<station::Antenna> had = settings.antennas();
  std::vector<station::Antenna>& more = settings.radios.emplace_back().antennas;
  const auto lacks_tracker = [&](Link link) {
    return std::ranges::none_of(had, [link](const auto& one) { return one.link == link && !one.norad_id; });
  };
  for (const int norad_id : request.given.tracking.satellites) {
    const calibration::Satellite* known = calibration::find_satellite(norad_id);
    const calibration::OrbitClass kind = known != nullptr ? known->orbit_class : low;
    const Link link = kind == low ? Link::leo_sarr : (kind == medium ? Link::meo : Link::geo);
    if ((kind == geostationary || lacks_tracker(link)) &&
        std::ranges::count(had, norad_id, &station::Antenna::norad_id) == 0) {
      const auto number = std::ranges::count(more, link, &station::Antenna::link) + 1;
      more.push_back({fmt::format("{}{}", name_of(kind), number), link, norad_id});
    }
  }
}

station::Settings settings_for(const PassesRequest& request) {
  station::Settings settings;
  if (request.config) {
    settings =
        config::read_station_config(config::ConfigTable::open(*request.config), radio::check_device).station;
  }
  const station::Settings& given = request.given;
  settings.station.site = given.station.site ? given.station.site : settings.station.site;
  settings.orbit_files = given.orbit_files.empty() ? settings.orbit_files : given.orbit_files;
  settings.tracking.satellites =
      given.tracking.satellites.empty() ? settings.tracking.satellites : given.tracking.satellites;
  settings.tracking.min_elevation_deg =
      request.min_elevation_deg ? *request.min_elevation_deg : settings.tracking.min_elevation_deg;
  if (!settings.station.site || settings.orbit_files.empty()) {
    throw UsageError("give --station and --orbits, or a --config file with a site and orbits");
  }
  const auto is_direct = [](const station::Antenna& antenna) { return antenna.link == Link::direct; };
  if (request.low_antennas || request.medium_antennas ||
      std::ranges::all_of(settings.antennas(), is_direct)) {
    settings.radios.assign(1, {});
    const bool wants_low = !request.medium_antennas && (given.tracking.satellites.empty() ||
                                                        names_any(request, calibration::OrbitClass::low));
    for (int count = 1; count <= request.low_antennas.value_or(wants_low ? 1 : 0); ++count) {
      settings.radios[0].antennas.push_back({fmt::format("leo{}", count), Link::leo_sarr});
    }
    for (int count = 1; count <= request.medium_antennas.value_or(0); ++count) {
      settings.radios[0].antennas.push_back({fmt::format("meo{}", count), Link::meo});
    }
  }
  add_antennas_for_named(request, settings);
  return settings;
}

void print_pass(const station::ScheduledPass& pass, bool json) {
  if (json) {
    fmt::print(R"({{"norad_id":{},"channel":{},"start":"{}","end":"{}","max_elevation_deg":{:.1f},)"
               R"("start_azimuth_deg":{:.1f},"end_azimuth_deg":{:.1f}}})"
               "\n",
               pass.norad_id, pass.channel.empty() ? "null" : '"' + pass.channel + '"',
               format_utc(pass.start), format_utc(pass.end), pass.max_elevation_deg, pass.start_azimuth_deg,
               pass.end_azimuth_deg);
    return;
  }
  const std::string start = format_utc(pass.start);
  fmt::print("{:.10} {:.8}  {:.8}  {:7.0f}  {:3.0f} to {:3.0f}  {:22}  {}\n", start, start.substr(11),
             format_utc(pass.end).substr(11), pass.max_elevation_deg, pass.start_azimuth_deg,
             pass.end_azimuth_deg, calibration::satellite_label(pass.norad_id),
             pass.channel.empty() ? "(none free)" : pass.channel);
}

void print_sightings(const std::vector<station::Sighting>& sightings, bool json) {
  if (!json) {
    fmt::print("Time (UTC)           Azimuth  Elevation  Range km  Doppler Hz  Over             Satellite\n");
  }
  for (const station::Sighting& seen : sightings) {
    const std::string time = format_utc(seen.time);
    const std::string doppler =
        seen.doppler_hz ? fmt::format("{:.0f}", *seen.doppler_hz) : (json ? "null" : "");
    if (json) {
      fmt::print(
          R"({{"norad_id":{},"time":"{}","azimuth_deg":{:.2f},"elevation_deg":{:.2f},"range_km":{:.1f},)"
          R"("doppler_hz":{},"lat_deg":{:.3f},"lon_deg":{:.3f}}})"
          "\n",
          seen.norad_id, time, seen.azimuth_deg, seen.elevation_deg, seen.range_m / 1e3, doppler,
          seen.position.lat_deg, seen.position.lon_deg);
    } else {
      fmt::print("{:.10} {:.8}  {:7.1f}  {:9.1f}  {:8.0f}  {:>10}  {:6.2f},{:8.2f}  {}\n", time,
                 time.substr(11), seen.azimuth_deg, seen.elevation_deg, seen.range_m / 1e3, doppler,
                 seen.position.lat_deg, seen.position.lon_deg, calibration::satellite_label(seen.norad_id));
    }
  }
}

std::vector<station::Sighting> sightings_now(const PassesRequest& request,
                                             const calibration::OrbitCatalogue& orbits, const Site& site) {
  if (request.given.tracking.satellites.empty()) {
    return station::sight_all(orbits, site, request.start);
  }
  std::vector<station::Sighting> sightings;
  for (const int norad_id : request.given.tracking.satellites) {
    if (const auto seen = station::sight_satellite(orbits, site, norad_id, request.start)) {
      sightings.push_back(*seen);
    }
  }
  return sightings;
}

/// At whole multiples of the step, which are easy to follow with a watch.
std::vector<station::Sighting> sightings_along(const std::vector<station::ScheduledPass>& passes,
                                               const PassesRequest& request,
                                               const calibration::OrbitCatalogue& orbits, const Site& site) {
  constexpr std::size_t most_sightings = 200'000;
  const std::chrono::seconds step(request.track_step_s.value());
  std::vector<station::Sighting> sightings;
  for (const station::ScheduledPass& pass : passes) {
    const UtcTime first = std::max(pass.start, request.start) + step - std::chrono::nanoseconds(1);
    const UtcTime end = std::min<UtcTime>(pass.end, request.start + std::chrono::hours(request.hours));
    for (UtcTime time = first - first.time_since_epoch() % step; time < end; time += step) {
      if (const auto seen = station::sight_satellite(orbits, site, pass.norad_id, time)) {
        sightings.push_back(*seen);
      }
      if (sightings.size() > most_sightings) {
        throw UsageError(fmt::format("a track has at most {} points; give fewer --hours, or a longer --track",
                                     most_sightings));
      }
    }
  }
  return sightings;
}

void print_fixed_bearing(const station::FixedBearing& bearing, int norad_id) {
  const std::string label = calibration::satellite_label(norad_id);
  if (bearing.elevation_deg < 0.0) {
    fmt::print("\n{} stands below the horizon here.\n", label);
    return;
  }
  fmt::print(
      "\nFix a dish for {} at azimuth {:.1f} (from true north) and elevation {:.1f} degrees. "
      "In a day it strays up to {:.1f} from there.\n",
      label, bearing.azimuth_deg, bearing.elevation_deg, bearing.strays_deg);
}

/// What the table of passes leaves open.
void print_remarks(const std::vector<station::ScheduledPass>& passes, const PassesRequest& request,
                   const calibration::OrbitCatalogue& orbits, const Site& site) {
  using enum calibration::OrbitClass;
  std::set<std::string> doubtful;
  for (const station::ScheduledPass& pass : passes) {
    if (station::orbit_kind(orbits, pass.norad_id, pass.start) == low &&
        !station::is_known_readable(pass.norad_id)) {
      doubtful.insert(calibration::satellite_label(pass.norad_id));
    }
  }
  if (!doubtful.empty()) {
    fmt::print(
        "\nsarlut may be unable to decode these, so an antenna follows them only when it is free: {}.\n",
        fmt::join(doubtful, ", "));
  }
  if (!request.given.tracking.satellites.empty()) {
    fmt::print("\n");
    print_sightings(sightings_now(request, orbits, site), false);
  }
  for (const int norad_id : request.given.tracking.satellites) {
    if (station::orbit_kind(orbits, norad_id, request.start) != geostationary) {
      continue;
    }
    if (const auto bearing = station::fixed_bearing(orbits, site, norad_id, request.start)) {
      print_fixed_bearing(*bearing, norad_id);
    }
  }
}

int print_schedule(const PassesRequest& request) {
  if (request.now && request.track_step_s) {
    throw UsageError("give either --now or --track");
  }
  const station::Settings settings = settings_for(request);
  station::Sky sky(settings);
  station::Status status{.now = request.start};
  sky.report(status);
  if (sky.orbits()->satellites().empty() && !status.problems.empty()) {
    throw std::runtime_error(status.problems.front().sentence());
  }
  const auto orbits = sky.orbits();
  for (const int norad_id : request.given.tracking.satellites) {
    if (std::ranges::count(orbits->satellites(), norad_id) == 0) {
      status.problems.push_back(
          {false, "the orbits given have none of " + calibration::satellite_label(norad_id)});
    }
  }
  for (const station::Problem& problem : status.problems) {
    log_warning(problem.sentence());
  }
  const Site& site = settings.station.site.value();
  const auto passes = sky.schedule(request.start, request.start + std::chrono::hours(request.hours));
  if (request.now || request.track_step_s) {
    print_sightings(
        request.now ? sightings_now(request, *orbits, site) : sightings_along(passes, request, *orbits, site),
        request.json);
    return exit_success;
  }
  if (!request.json) {
    fmt::print("Start (UTC)          End       Highest  Azimuth     Satellite               Antenna\n");
  }
  for (const station::ScheduledPass& pass : passes) {
    print_pass(pass, request.json);
  }
  if (!request.json) {
    print_remarks(passes, request, *orbits, site);
  }
  return exit_success;
}

}  // namespace

void add_passes_command(CommandLine& command_line) {
  using Text = const std::string&;
  const auto request = std::make_shared<PassesRequest>();
  Command command = command_line.add("passes", "Predict passes and the tracking schedule");
  command.option("--config", "FILE", "A station's TOML file, for its site, orbits and antennas",
                 [request](Text path) { request->config = path; });
  command.option("--station", "LAT,LON,HEIGHT_M", "Place of the antennas, in degrees north and east",
                 [request](Text text) { request->given.station.site = parse_site(text); });
  command.repeated_option(
      "--orbits", "FILE", "Orbits, or a URL of them; may be repeated",
      [request](Text text) { request->given.orbit_files.push_back(config::orbit_source_from_option(text)); });
  command.repeated_option(
      "--satellite", "NAME",
      "Only this satellite; may be repeated. By default the low ones in service, and Galileo",
      [request](Text text) {
        request->given.tracking.satellites.push_back(config::satellite_from_option(text));
      });
  command.option("--start", "TIME", "The time from which to look; by default now",
                 [request](Text text) { request->start = config::parse_time(text); });
  command.option("--hours", "N", "How many hours ahead to look; by default 24",
                 [request](Text text) { request->hours = config::parse_integer_within(text, 1, 744); });
  command.option("--min-elevation", "DEGREES", "By default 5", [request](Text text) {
    request->min_elevation_deg = config::parse_integer_within(text, 0, 80);
  });
  command.option("--leo-antennas", "N", "Antennas for low satellites; by default 1",
                 [request](Text text) { request->low_antennas = config::parse_integer_within(text, 0, 16); });
  command.option("--meo-antennas", "N", "Antennas for medium satellites", [request](Text text) {
    request->medium_antennas = config::parse_integer_within(text, 0, 32);
  });
  command.flag("--now", "List where the satellites are now, or at --start",
               [request] { request->now = true; });
  command.option(
      "--track", "SECONDS", "List where the satellites are through each pass, at steps of this length",
      [request](Text text) { request->track_step_s = config::parse_integer_within(text, 1, 86'400); });
  command.flag("--json", "One JSON object a line", [request] { request->json = true; });
  command.action([request] { return print_schedule(*request); });
}

}  // namespace sarlut::cli
