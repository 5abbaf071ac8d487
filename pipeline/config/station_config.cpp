#include "pipeline/config/station_config.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "calibration/base/text.hpp"
#include "calibration/earth/frames.hpp"
#include "drivers/net/download.hpp"
#include "pipeline/config/address_config.hpp"
#include "pipeline/config/input_options.hpp"
#include "pipeline/config/meo_options.hpp"
#include "pipeline/config/network_config.hpp"
#include "pipeline/config/process_options.hpp"
#include "pipeline/config/quantities.hpp"

namespace sarlut::config {
namespace {

using calibration::Link;
using Typed = const std::string&;

constexpr std::size_t most_station_channels = 64;

/// It becomes part of file names and of metrics.
std::string parse_plain_name(Typed text) {
  const auto plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 || letter == '-' || letter == '_';
  };
  if (text.empty() || text.size() > 32 || !std::ranges::all_of(text, plain)) {
    throw std::invalid_argument(
        fmt::format("'{}' is not a name of up to 32 letters, digits, - and _", excerpt(text)));
  }
  return text;
}

/// Takes the table's name, or else `usual`, unless it is taken.
std::string read_new_name(const ConfigTable& table, std::string usual, std::set<std::string>& taken) {
  table.read("name", [&](Typed text) { usual = parse_plain_name(text); });
  if (!taken.insert(usual).second) {
    table.fail("name", fmt::format("'{}' is used twice", usual));
  }
  return usual;
}

std::int64_t parse_disk_size(Typed text) {
  const std::string upper = to_upper(trim(text));
  for (const auto& [unit, bytes] : {std::pair<std::string_view, double>{"MB", 1e6},
                                    {"GB", 1e9},
                                    {"TB", 1e12},
                                    {"MIB", 0x1p20},
                                    {"GIB", 0x1p30},
                                    {"TIB", 0x1p40}}) {
    const auto count =
        upper.ends_with(unit) ? parse_number(upper.substr(0, upper.size() - unit.size())) : std::nullopt;
    if (count && *count * bytes >= 1e6 && *count * bytes < 1e18) {
      return std::llround(*count * bytes);
    }
  }
  throw std::invalid_argument(
      fmt::format("'{}' is not a size from 1MB up, such as 500MB or 2.5GB", excerpt(text)));
}

drivers::radio::Arguments parse_pairs(Typed text) {
  drivers::radio::Arguments pairs;
  for (const std::string_view pair : split(text, ',')) {
    const auto sides = split(pair, '=');
    if (sides.size() != 2) {
      throw std::invalid_argument(fmt::format("'{}' is not KEY=VALUE", excerpt(pair)));
    }
    pairs.emplace(sides[0], sides[1]);
  }
  return pairs;
}

struct Input {
  station::Antenna antenna;
  drivers::radio::Tuning tuning;
};

/// The keys that a radio and its channels share.
void read_input(const ConfigTable& table, Input& input) {
  table.read("link", [&](Typed text) { input.antenna.link = link_from_option(text); });
  table.read("satellite", [&](Typed text) { input.antenna.norad_id = satellite_from_option(text); });
  table.read("rotator", [&](Typed text) {
    parse_endpoint(text, input.antenna.rotator_host, input.antenna.rotator_port);
  });
  table.read("input", [&](Typed text) { input.tuning.input = parse_integer_within(text, 0, 255); });
  table.read("center", [&](Typed text) { input.tuning.center_hz = parse_center_frequency(text); });
  table.read("antenna", [&](Typed text) { input.tuning.antenna = text; });
  table.read("gains", [&](Typed text) {
    for (const auto& [element, value] : parse_pairs(text)) {
      input.tuning.element_gains[element] = parse_number_within(value, -150, 150);
    }
  });
  if (const auto gain_db = table.number("gain_db", -50, 150)) {
    input.tuning.gain_db = gain_db;
  }
}

class RadioReader {
 public:
  RadioReader(const station::Settings& station, const DeviceCheck& check_device)
      : station_(station), check_device_(check_device) {}

  station::RadioSettings read(const ConfigTable& table) {
    station::RadioSettings radio{
        .name = read_new_name(table, fmt::format("radio{}", radios_.size() + 1), radios_)};
    drivers::radio::DeviceSettings& device = radio.radio.device;
    table.require("device", [&](Typed text) {
      device.arguments = drivers::radio::parse_arguments(text);
      check_device_(radio.radio, table.resolve(""));
    });
    if (!devices_.insert(device.arguments).second) {
      table.fail("device", "another radio is the same device; tell them apart, as by serial=");
    }
    table.require("rate", [&](Typed text) { device.sample_rate_hz = parse_sample_rate(text); });
    table.read("driver_settings", [&](Typed text) { device.driver_settings = parse_pairs(text); });
    table.read("stream_settings", [&](Typed text) { device.stream_arguments = parse_pairs(text); });
    device.bias_tee = table.flag("bias_tee");
    device.clock_source = table.text("clock_source").value_or("");
    device.time_source = table.text("time_source").value_or(device.time_source);
    radio.radio.wait_when_behind = table.flag("wait_when_behind").value_or(radio.radio.wait_when_behind);
    radio.radio.stop_at_end = table.flag("stop_at_end").value_or(radio.radio.stop_at_end);
    radio.radio.timeout_s = table.number("timeout_s", 0.1, 600).value_or(radio.radio.timeout_s);
    table.read("site", [&](Typed text) { radio.site = parse_site(text); });
    radio.frequency_error_ppm = table.number("frequency_error_ppm", -200, 200);
    for (const OptionSpec& option : receiver_options(radio.receiver)) {
      read_from_config(table, option, false);
    }
    Input shared{.antenna = {.name = radio.name}};
    read_input(table, shared);
    const std::vector<ConfigTable> channels = table.tables("channel");
    if (channels.empty()) {
      add(table, shared, radio);
    }
    for (const ConfigTable& channel : channels) {
      Input input = shared;
      input.tuning.input = radio.antennas.size();
      input.antenna.name = fmt::format("{}-{}", radio.name, input.tuning.input);
      read_input(channel, input);
      add(channel, input, radio);
    }
    return radio;
  }

 private:
  void add(const ConfigTable& table, Input input, station::RadioSettings& radio) {
    station::Antenna& antenna = input.antenna;
    auto& tunings = radio.radio.device.tunings;
    antenna.name = read_new_name(table, antenna.name, channels_);
    if (channels_.size() > most_station_channels) {
      table.fail("name", fmt::format("a station has at most {} channels", most_station_channels));
    }
    if (std::ranges::count(tunings, input.tuning.input, &drivers::radio::Tuning::input) > 0) {
      table.fail("input", "another channel has this input");
    }
    check_center(table, input, radio);
    const bool follows = !antenna.norad_id && (antenna.link == Link::leo_sarr || antenna.link == Link::meo);
    const bool turns = !antenna.rotator_host.empty();
    if ((follows || turns) && (!station_.station.site || station_.orbit_files.empty())) {
      table.fail(turns ? "rotator" : "link", "following a satellite needs `site` and `orbits` in [station]");
    }
    // The schedule is of the station's sky, which within so far is the same to a degree or two.
    constexpr double same_sky_m = 100e3;
    if (follows && radio.site &&
        (calibration::to_earth_fixed(*radio.site) - calibration::to_earth_fixed(*station_.station.site))
                .norm() > same_sky_m) {
      table.fail("satellite", "a radio more than 100 km from the station's site needs this setting");
    }
    if (!antenna.norad_id && !follows && (turns || antenna.link == Link::onboard)) {
      table.fail("satellite", "this setting is missing");
    }
    if (turns && !rotators_.emplace(antenna.rotator_host, antenna.rotator_port).second) {
      table.fail("rotator", "another channel steers this rotator");
    }
    radio.antennas.push_back(antenna);
    tunings.push_back(input.tuning);
  }

  static void check_center(const ConfigTable& table, Input& input, const station::RadioSettings& radio) {
    const Link link = input.antenna.link;
    double& center_hz = input.tuning.center_hz;
    const double usual_hz =
        link == Link::leo_sarr ? calibration::sarr_carrier_hz : calibration::band_center_hz;
    const bool translated = link == Link::meo || link == Link::geo;
    const double band_hz = radio.receiver.band_center_hz.value_or(translated ? center_hz : usual_hz);
    center_hz = center_hz > 0.0 ? center_hz : band_hz;
    if (center_hz == 0.0) {
      table.fail("center", "give the downlink's frequency, such as 1544.1MHz for Galileo");
    }
    if (std::abs(center_hz - band_hz) > std::max(radio.radio.device.sample_rate_hz / 2, 50e3)) {
      table.fail("center", fmt::format("at this rate the radio would not receive {:.9g} MHz", band_hz / 1e6));
    }
    if (link == Link::leo_sarr && radio.radio.device.sample_rate_hz < 400e3 &&
        !radio.receiver.subcarrier_hz) {
      table.fail("rate", "a low satellite's downlink needs 500 kS/s or more");
    }
  }

  const station::Settings& station_;
  const DeviceCheck& check_device_;
  std::set<std::string> radios_;
  std::set<std::string> channels_;
  std::set<drivers::radio::Arguments> devices_;
  std::set<std::pair<std::string, int>> rotators_;
};

station::Destination read_alert_destination(const ConfigTable& table, std::set<std::string>& names) {
  table.require("name", parse_plain_name);
  station::Destination destination{.name = read_new_name(table, "", names)};
  table.read("code", [&](Typed text) { destination.code = parse_integer_within(text, 0, 9999); });
  destination.line_ending = read_line_ending(table);
  const drivers::outbox::Address address = read_address(table, true);
  destination.connect = [address] { return drivers::outbox::make_transport(address); };
  return destination;
}

calibration::ReferenceBeacon read_station_beacon(const ConfigTable& table) {
  calibration::ReferenceBeacon beacon;
  table.require("hex_id", [&](Typed text) { beacon.hex_id = parse_reference_id(text); });
  table.require("site", [&](Typed text) { beacon.site = parse_site(text); });
  table.require("frequency", [&](Typed text) { beacon.frequency_hz = parse_reference_frequency(text); });
  return beacon;
}

station::RecorderSettings read_recording_table(const ConfigTable& table, const std::filesystem::path& out) {
  station::RecorderSettings recording{.folder = out / "captures"};
  table.read("folder", [&](Typed path) { recording.folder = table.resolve(path); });
  table.read("quota", [&](Typed text) { recording.quota_bytes = parse_disk_size(text); });
  table.read("reserve", [&](Typed text) { recording.reserve_bytes = parse_disk_size(text); });
  if (recording.reserve_bytes < 50'000'000) {
    table.fail("reserve", "at least 50MB must stay free for alerts");
  }
  recording.period_s = table.number("period_s", 5, 86'400).value_or(recording.period_s);
  return recording;
}

/// Those of `process` that say what is known of the satellites and the channels.
alerts::Station read_station_knowledge(const ConfigTable& table) {
  const std::set<std::string> shared{"--channel-delay",    "--channel-offset", "--ellipse",
                                     "--sarp-calibration", "--satellites",     "--tec",
                                     "--terrain"};
  process::Settings settings;
  for (const OptionSpec& option : process_options(settings)) {
    if (shared.contains(option.name)) {
      read_from_config(table, option, false);
    }
  }
  return settings.station;
}

MccConfig read_own_mcc(const ConfigTable& table, const std::filesystem::path& out) {
  MccOptions options{.out = out / "mcc"};
  table.read("config", [&](Typed path) { options.config = table.resolve(path); });
  MccConfig config = load_mcc_config(options);
  config.database = config.database.empty() ? options.out / "mcc.db" : config.database;
  return config;
}

}  // namespace

void parse_endpoint(const std::string& text, std::string& host, int& port) {
  const std::size_t colon = text.rfind(':');
  const bool has_port = colon != std::string::npos && (text.find(':') == colon || text[colon - 1] == ']');
  port = has_port ? parse_integer_within(text.substr(colon + 1), 0, 65'535) : port;
  host = trim(has_port ? text.substr(0, colon) : text);
  std::erase_if(host, [](char letter) { return letter == '[' || letter == ']'; });
  if (host.empty() || parse_integer(host)) {
    throw std::invalid_argument(
        fmt::format("'{}' is not HOST:PORT, such as 127.0.0.1:{}", excerpt(text), port));
  }
}

StationConfig read_station_config(const ConfigTable& config, const DeviceCheck& check_device,
                                  const std::optional<std::filesystem::path>& out) {
  StationConfig result;
  station::Settings& settings = result.station;
  const std::filesystem::path own_out = config.resolve(config.text("out").value_or("station"));
  settings.folder = out.value_or(own_out);
  config.read("listen", [&](Typed text) { parse_endpoint(text, result.server.address, result.server.port); });
  result.console = read_console_table(config, result.server);

  const ConfigTable place = config.table("station");
  settings.station = read_station_knowledge(place);
  place.read("id", [&](Typed text) { settings.station.id = parse_integer_within(text, 0, 9999); });
  place.read("site", [&](Typed text) { settings.station.site = parse_site(text); });
  place.read_each("orbits", [&](Typed source) {
    settings.orbit_files.push_back(drivers::is_url(source) ? orbit_source_from_option(source)
                                                           : place.resolve(source));
  });
  const auto clock_error_s = place.number("clock_error_s", 0, 3600);
  place.refuse_unknown_keys();  // Before a misspelt key is missed elsewhere.
  std::ranges::transform(config.tables("reference_beacon"),
                         std::back_inserter(settings.station.reference_beacons), read_station_beacon);

  const ConfigTable tracking = config.table("tracking");
  settings.tracking.min_elevation_deg =
      tracking.number("min_elevation_deg", 0, 80).value_or(settings.tracking.min_elevation_deg);
  tracking.read_each(
      "satellites", [&](Typed text) { settings.tracking.satellites.push_back(satellite_from_option(text)); });
  if (config.has("recording")) {
    settings.recording = read_recording_table(config.table("recording"), settings.folder);
  }

  std::set<std::string> names;
  if (config.has("mcc")) {
    result.mcc = read_own_mcc(config.table("mcc"), settings.folder);
    names.insert(own_mcc_destination);
  }
  for (const ConfigTable& table : config.tables("destination")) {
    settings.destinations.push_back(read_alert_destination(table, names));
  }
  if (settings.destinations.empty()) {
    settings.destinations.push_back({.name = "sit", .connect = [folder = settings.folder / "sit"] {
                                       return drivers::outbox::make_transport({folder.string()});
                                     }});
  }

  RadioReader reader(settings, check_device);
  for (const ConfigTable& table : config.tables("radio")) {
    settings.radios.push_back(reader.read(table));
    settings.radios.back().radio.clock_error_s = clock_error_s;
  }
  if (settings.radios.empty()) {
    config.require("radio", [](Typed /*text*/) {
      throw std::invalid_argument("a station needs at least one [[radio]] table");
    });
    config.fail("radio", "a station needs at least one [[radio]] table");
  }
  if (config.has("network")) {
    settings.network = read_network_table(config.table("network"), settings);
  }
  const ConfigTable quality = config.table("quality");
  quality.read_each("test_beacon",
                    [&](Typed text) { settings.test_beacons.push_back(parse_reference_beacon(text)); });
  quality.read("quota", [&](Typed text) { settings.quality_quota_bytes = parse_disk_size(text); });
  return result;
}

}  // namespace sarlut::config
