#include "tools/cli/station/passes_command.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "calibration/orbits/satellites/satellites.hpp"
#include "drivers/system/host_clock.hpp"
#include "pipeline/config/input_options.hpp"
#include "pipeline/config/quantities.hpp"
#include "pipeline/config/station_config.hpp"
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
  bool json = false;
};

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
    for (int count = 1; count <= request.low_antennas.value_or(request.medium_antennas ? 0 : 1); ++count) {
      settings.radios[0].antennas.push_back({fmt::format("leo{}", count), Link::leo_sarr});
    }
    for (int count = 1; count <= request.medium_antennas.value_or(0); ++count) {
      settings.radios[0].antennas.push_back({fmt::format("meo{}", count), Link::meo});
    }
  }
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

int print_schedule(const PassesRequest& request) {
  const station::Settings settings = settings_for(request);
  station::Sky sky(settings);
  station::Status status{.now = request.start};
  sky.report(status);
  if (sky.orbits()->satellites().empty() && !status.problems.empty()) {
    throw std::runtime_error(status.problems.front().sentence());
  }
  for (const station::Problem& problem : status.problems) {
    log_warning(problem.sentence());
  }
  if (!request.json) {
    fmt::print("Start (UTC)          End       Highest  Azimuth     Satellite               Antenna\n");
  }
  for (const station::ScheduledPass& pass :
       sky.schedule(request.start, request.start + std::chrono::hours(request.hours))) {
    print_pass(pass, request.json);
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
  command.repeated_option("--orbits", "FILE", "Orbital elements; may be repeated",
                          [request](Text path) { request->given.orbit_files.emplace_back(path); });
  command.repeated_option("--satellite", "NAME",
                          "Only this one; may be repeated. By default the low ones in service, and Galileo",
                          [request](Text text) {
                            request->given.tracking.satellites.push_back(config::satellite_from_option(text));
                          });
  command.option("--start", "TIME", "By default now",
                 [request](Text text) { request->start = config::parse_time(text); });
  command.option("--hours", "N", "How far to look; by default 24",
                 [request](Text text) { request->hours = config::parse_integer_within(text, 1, 744); });
  command.option("--min-elevation", "DEGREES", "By default 5", [request](Text text) {
    request->min_elevation_deg = config::parse_integer_within(text, 0, 80);
  });
  command.option("--leo-antennas", "N", "Antennas for low satellites; by default 1",
                 [request](Text text) { request->low_antennas = config::parse_integer_within(text, 0, 16); });
  command.option("--meo-antennas", "N", "Antennas for medium satellites", [request](Text text) {
    request->medium_antennas = config::parse_integer_within(text, 0, 32);
  });
  command.flag("--json", "One JSON object a line", [request] { request->json = true; });
  command.action([request] { return print_schedule(*request); });
}

}  // namespace sarlut::cli
