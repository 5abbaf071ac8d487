#include "tools/cli/recordings/simulate_command.hpp"

#include <fmt/core.h>

#include <limits>
#include <map>

#include "calibration/base/escape.hpp"
#include "calibration/base/text.hpp"
#include "calibration/orbits/elements/element_set.hpp"
#include "calibration/orbits/satellites/satellites.hpp"
#include "drivers/recording/names/format_name.hpp"
#include "drivers/system/file_error.hpp"
#include "drivers/system/folder.hpp"
#include "drivers/system/output_file.hpp"
#include "drivers/system/text_file.hpp"
#include "pipeline/config/input_options.hpp"
#include "pipeline/config/quantities.hpp"
#include "tools/simulate/scene/scene_recording.hpp"

namespace sarlut::cli {
namespace {

struct SimulateSettings {
  std::filesystem::path capture;
  bool overwrite = false;
  process::InputSettings recording;
  std::vector<Site> stations;
  std::optional<int> channels;
  std::optional<int> random_beacons;
  std::optional<double> cn0_dbhz;
  simulate::SceneOptions scene;
};

double number_within(const std::string& text, double lowest, double highest) {
  const std::optional<double> value = parse_number(text);
  if (!value || *value < lowest || *value > highest) {
    throw std::invalid_argument(
        fmt::format("'{}' is not a number from {} to {}", excerpt(text), lowest, highest));
  }
  return *value;
}

simulate::Repeater repeater_named(const std::string& text) {
  const std::string name = to_upper(trim(text));
  const std::map<std::string, simulate::Repeater> repeaters{
      {"SARR-1", simulate::Repeater::sarr_1},
      {"SARR-2", simulate::Repeater::sarr_2},
      {"TRANSLATING", simulate::Repeater::translating},
      {"PHASE-MODULATED", simulate::Repeater::phase_modulated}};
  if (!repeaters.contains(name)) {
    throw std::invalid_argument(
        fmt::format("'{}' is not sarr-1, sarr-2, translating or phase-modulated", excerpt(text)));
  }
  return repeaters.at(name);
}

dsp::SampleFormat capture_format_named(const std::string& name) {
  const std::optional<drivers::RowLayout> layout = drivers::parse_format_name(name).layout;
  if (!layout || layout->audio || !layout->is_native() ||
      layout->delivered_format() == dsp::SampleFormat::uint8) {
    throw UsageError("--format: a capture holds cs8, cs16 or cf32");
  }
  return layout->delivered_format();
}

/// The options that `process` has too. They are read in the same way, but here they choose, not describe.
std::vector<OptionSpec> recording_options(process::InputSettings& settings) {
  const std::map<std::string, std::string> help{
      {"--link", "onboard (default), leo-sarr, meo, geo or direct"},
      {"--format", "Type of the samples: cs8 (default), cs16 or cf32"},
      {"--rate", "Sample rate (default 100k; for leo-sarr, 500k; for phase-modulated geo, 250k)"},
      {"--center", "Centre frequency (default 406.05MHz; for a downlink, 1544.5MHz)"},
      {"--start", "Start of a direct, meo or geo capture, or the time from which to look for a pass"},
      {"--satellite",
       "The satellite's name or NORAD number (default Metop-B; for geo, MSG-3 or Electro-L 2)"},
      {"--orbits", "Orbital elements, in place of the built-in ones of April 2026"},
      {"--station-id", "The station's number in SIT messages (default 7101)"}};
  std::vector<OptionSpec> options;
  for (OptionSpec& option : config::input_options(settings)) {
    if (const auto found = help.find(option.name); found != help.end()) {
      options.push_back({option.name, option.value_name, found->second, std::move(option.read)});
    }
  }
  return options;
}

std::vector<OptionSpec> scene_options(SimulateSettings& settings) {
  using Text = const std::string&;
  simulate::SceneOptions& scene = settings.scene;
  return {
      {"--station", "LAT,LON,HEIGHT_M",
       "Place of the station (default: the first --beacon, or Brasilia). For meo it may be repeated, which "
       "gives a capture for each",
       [&](Text text) { settings.stations.push_back(parse_site(text)); }, true},
      {"--clock-error", "SECONDS", "For meo: each station's clock is off by up to so much (default 0)",
       [&](Text text) { scene.clock_error_s = number_within(text, 0, 3600); }},
      {"--duration", "SECONDS",
       "Length of each pass (default: all of it), or of the capture (direct: 120; meo: 180; geo: 600)",
       [&](Text text) { scene.duration_s = number_within(text, 1, simulate::max_duration_s); }},
      {"--passes", "N", "Passes in the capture, with gaps between them (default 1)",
       [&](Text text) { scene.passes = config::parse_integer_within(text, 1, simulate::max_passes); }},
      {"--beacons", "N", "Beacons at random places (default 6, or 0 with --beacon); 0 gives noise only",
       [&](Text text) {
         settings.random_beacons = config::parse_integer_within(text, 0, simulate::max_beacons);
       }},
      {"--beacon", "LAT,LON[,HEIGHT_M]", "A beacon at this place; may be repeated",
       [&](Text text) { scene.beacon_sites.push_back(parse_site(text)); }, true},
      {"--no-encoded-positions", "", "No first-generation beacon sends its own position",
       [&](Text /*set*/) { scene.no_encoded_positions = true; }},
      {"--self-tests", "N", "Further beacons that send one self-test burst each",
       [&](Text text) { scene.self_tests = config::parse_integer_within(text, 0, simulate::max_beacons); }},
      {"--stored-beacons", "N",
       "For leo-sarr: beacons elsewhere on Earth, in the playback of the processed data",
       [&](Text text) { scene.stored_beacons = config::parse_integer_within(text, 0, 200); }},
      {"--cn0", "DBHZ",
       "C/N0 of the beacons; for a low satellite, at a range of 1,500 km (default 43; for meo, 37; for geo, "
       "28)",
       [&](Text text) { settings.cn0_dbhz = number_within(text, 0, 120); }},
      {"--repeater", "NAME",
       "For leo-sarr: sarr-1 or sarr-2 (default: the satellite's). For geo: translating (default) or "
       "phase-modulated",
       [&](Text text) { scene.repeater = repeater_named(text); }},
      {"--repeater-error", "HZ", "The error of a downlink's frequency (default: random within its tolerance)",
       [&](Text text) { scene.carrier_error_hz = number_within(text, -15000, 15000); }},
      {"--downlink-cn0", "DBHZ", "C/N0 of a whole phase-modulated downlink (default 72)",
       [&](Text text) { scene.downlink_cn0_dbhz = number_within(text, 0, 120); }},
      {"--channels", "N",
       "For meo: satellites that are received at once (default 6; of several stations, 1 each)",
       [&](Text text) { settings.channels = config::parse_integer_within(text, 1, 64); }},
      {"--reference-beacons", "N", "For meo: further beacons, whose places the capture states (default 3)",
       [&](Text text) { scene.reference_beacons = config::parse_integer_within(text, 0, 20); }},
      {"--generation", "N", "For meo: the beacons' generation, 1 (default), 2 or both",
       [&](Text text) {
         scene.both_generations = text == "both";
         scene.generation = scene.both_generations ? 1 : config::parse_integer_within(text, 1, 2);
       }},
      {"--speed", "M_PER_S", "For meo: the speed of the beacons in distress (default 0)",
       [&](Text text) { scene.speed_m_per_s = number_within(text, 0, 300); }},
      {"--seed", "N", "The same seed and options give the same capture (default 1)",
       [&](Text text) {
         scene.seed = config::parse_integer_within(text, 0, std::numeric_limits<int>::max());
       }},
      {"--overwrite", "", "Replace the capture and its truth file if they exist",
       [&](Text /*set*/) { settings.overwrite = true; }},
  };
}

std::string checked_orbits(const std::filesystem::path& path) {
  std::string text = drivers::read_text_file(path);
  try {
    for (const std::string& warning : calibration::parse_element_sets(text).warnings) {
      log_warning(path.string() + ": " + warning);
    }
  } catch (const calibration::OrbitError& error) {
    throw drivers::FileError(path, error.what());
  }
  return text;
}

simulate::Scene chosen_scene(const SimulateSettings& settings) {
  const drivers::RecordingOverrides& given = settings.recording.overrides;
  simulate::SceneOptions options = settings.scene;
  options.link = given.link.value_or(options.link);
  options.format = given.format ? capture_format_named(*given.format) : options.format;
  options.sample_rate_hz = given.sample_rate_hz;
  options.center_frequency_hz = given.center_frequency_hz;
  options.start = given.start_time;
  options.norad_id = given.norad_id;
  options.cn0_dbhz = settings.cn0_dbhz.value_or(simulate::usual_cn0_dbhz(options.link));
  if (!settings.stations.empty()) {
    options.station = settings.stations.front();
    options.other_stations.assign(settings.stations.begin() + 1, settings.stations.end());
  }
  options.channels = settings.channels.value_or(options.other_stations.empty() ? options.channels : 1);
  options.station_id = given.station_id.value_or(options.station_id);
  options.random_beacons =
      settings.random_beacons.value_or(options.beacon_sites.empty() ? options.random_beacons : 0);
  if (!settings.recording.orbit_files.empty()) {
    options.orbits = checked_orbits(settings.recording.orbit_files.front());
  }
  try {
    return simulate::make_scene(options);
  } catch (const std::invalid_argument& error) {
    throw UsageError(error.what());
  }
}

/// A simulated capture is cheap to make again, and a real one is not.
void check_free(const std::filesystem::path& path, const SimulateSettings& settings) {
  std::error_code absent;
  if (!std::filesystem::exists(std::filesystem::symlink_status(path, absent))) {
    return;
  }
  for (const std::filesystem::path& orbits : settings.recording.orbit_files) {
    if (std::filesystem::equivalent(orbits, path, absent)) {
      throw drivers::FileError(path, "it is an input, and will not be replaced");
    }
  }
  if (!std::filesystem::is_regular_file(path, absent)) {
    throw drivers::FileError(path, "it exists, and is not a file");
  }
  if (!settings.overwrite) {
    throw drivers::FileError(path, "it exists; choose another name, or give --overwrite");
  }
}

void print_truth(const simulate::Scene& scene) {
  std::map<std::string, int> heard;
  for (const beacon::Burst& burst : scene.bursts) {
    ++heard[burst.hex_id];
  }
  std::map<std::string, int> stored;
  for (const beacon::Burst& burst : scene.stored_bursts) {
    heard[burst.hex_id] = std::max(heard[burst.hex_id], ++stored[burst.hex_id]);
  }
  if (!scene.beacons.empty()) {
    fmt::print("Identity          Latitude   Longitude         MHz  Bursts\n");
  }
  for (const simulate::Beacon& sender : scene.beacons) {
    fmt::print("{}  {:+9.5f}  {:+10.5f}  {:10.6f}  {:6}{}\n", sender.hex_id, sender.site.lat_deg,
               sender.site.lon_deg, sender.frequency_hz / 1e6, heard[sender.hex_id],
               sender.self_test ? "  self-test" : (sender.reference ? "  reference" : ""));
  }
}

/// Of several stations, each has its number in the name.
std::vector<std::filesystem::path> capture_paths(const std::filesystem::path& given,
                                                 const simulate::Scene& scene) {
  if (scene.stations.size() < 2) {
    return {given};
  }
  std::vector<std::filesystem::path> paths;
  for (const simulate::SceneStation& station : scene.stations) {
    paths.push_back(given.parent_path() /
                    fmt::format("{}-{:04}{}", given.stem().string(), station.id, given.extension().string()));
  }
  return paths;
}

int run_simulate(const SimulateSettings& settings) {
  const simulate::Scene scene = chosen_scene(settings);
  const std::filesystem::path truth_path =
      std::filesystem::path(settings.capture).replace_extension(".truth.json");
  const std::vector<std::filesystem::path> captures = capture_paths(settings.capture, scene);
  for (const std::filesystem::path& path : captures) {
    check_free(path, settings);
  }
  check_free(truth_path, settings);
  if (settings.capture.has_parent_path()) {
    drivers::make_folder(settings.capture.parent_path());
  }
  std::filesystem::remove(truth_path);
  for (std::size_t index = 0; index < captures.size(); ++index) {
    simulate::write_capture(captures.size() > 1 ? simulate::station_scene(scene, index) : scene,
                            captures[index]);
  }
  drivers::OutputFile truth(truth_path);
  truth.append(simulate::truth_json(scene));
  truth.close();

  const drivers::ChannelInfo& channel = scene.info.channels.front();
  std::string through = channel.norad_id ? " on " + calibration::satellite_label(*channel.norad_id) : "";
  if (scene.channels.size() > 1) {
    through = fmt::format(" in {} channels", scene.channels.size());
  }
  fmt::print(
      stderr, "Wrote {}: {:g} s of {}{} from {:.19}Z, with {}.\n",
      plain_text(captures.front().string() + (captures.size() > 1 ? " to " + captures.back().string() : "")),
      channel.rows.value() / channel.sample_rate_hz, calibration::link_name(channel.link), through,
      format_utc(channel.start_time.value()), counted(std::ssize(scene.bursts), "burst"));
  print_truth(scene);
  return exit_success;
}

}  // namespace

void add_simulate_command(CommandLine& command_line) {
  const auto settings = std::make_shared<SimulateSettings>();
  Command command =
      command_line.add("simulate", "Make a simulated recording to practise on, and list the beacons in it");
  command.argument("capture", "The file to write, such as pass.h5; the truth goes to pass.truth.json",
                   [settings](const std::string& path) { settings->capture = path; });
  add_options(command, recording_options(settings->recording));
  add_options(command, scene_options(*settings));
  command.footer(
      "The capture is for software only. Played into a transmitter, it would raise real distress alerts.");
  command.action([settings] { return run_simulate(*settings); });
}

}  // namespace sarlut::cli
