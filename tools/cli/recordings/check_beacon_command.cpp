#include "tools/cli/recordings/check_beacon_command.hpp"

#include <fmt/core.h>

#include <cstdio>
#include <set>

#include "calibration/base/escape.hpp"
#include "calibration/base/text.hpp"
#include "drivers/recording/names/file_name.hpp"
#include "drivers/recording/radio_recording.hpp"
#include "drivers/system/file_error.hpp"
#include "drivers/system/pending_file.hpp"
#include "pipeline/beacon_check/check_recording.hpp"
#include "pipeline/beacon_check/page.hpp"
#include "pipeline/beacon_check/wording.hpp"
#include "pipeline/config/config_file.hpp"
#include "pipeline/config/input_options.hpp"
#include "pipeline/config/quantities.hpp"
#include "tools/cli/terminal/stop_signal.hpp"
#include "tools/simulate/radio/device_check.hpp"
#include "tools/simulate/radio/simulated_radio.hpp"

namespace sarlut::cli {
namespace {

struct CheckBeaconSettings {
  std::vector<std::filesystem::path> recordings;
  process::InputSettings input;
  std::optional<std::string> device;
  std::optional<double> gain_db;
  std::optional<double> duration_s;
  beacon_check::Settings check;
  std::optional<std::filesystem::path> report;
  bool json = false;
};

std::unique_ptr<drivers::Recording> open_check_radio(const CheckBeaconSettings& settings,
                                                     const std::atomic<bool>& stop) {
  const drivers::RecordingOverrides& given = settings.input.overrides;
  if (given.format || given.start_time || given.link || given.swap_iq) {
    throw UsageError("--format, --start, --link and --swap-iq describe a recording, not a --device");
  }
  radio::register_simulated_radio();
  drivers::radio::RadioSettings radio;
  radio.device.sample_rate_hz = given.sample_rate_hz.value_or(1.024e6);
  // Where there is room, the radio's own spike and image are kept out of the band.
  const double aside_hz = radio.device.sample_rate_hz >= 1e6 ? 200e3 : 0.0;
  // Automatic gain would change within the burst, so it is never used.
  radio.device.tunings = {{.center_hz = given.center_frequency_hz.value_or(
                               settings.check.channel_hz.value_or(calibration::band_center_hz) + aside_hz),
                           .gain_db = settings.gain_db.value_or(10.0)}};
  try {
    radio.device.arguments = drivers::radio::parse_arguments(*settings.device);
    radio::check_device(radio, ".");
  } catch (const std::invalid_argument& error) {
    throw UsageError(fmt::format("--device: {}", error.what()));
  }
  auto recording = drivers::open_radio_recording(radio, *settings.device, settings.duration_s, stop);
  log_info("listening; start the beacon's self-test now, and press Ctrl-C to end");
  return recording;
}

std::unique_ptr<drivers::Recording> open_check_source(CheckBeaconSettings& settings,
                                                      const std::atomic<bool>& stop) {
  if (settings.recordings.size() != (settings.device ? 0 : 1)) {
    throw UsageError("give one recording, or else --device");
  }
  if (settings.device) {
    return open_check_radio(settings, stop);
  }
  if (settings.gain_db || settings.duration_s) {
    throw UsageError("--gain and --duration are for a --device");
  }
  settings.input.overrides.stop = &stop;
  return drivers::open_recording(settings.recordings.front(), settings.input.overrides);
}

int run_check_beacon(CheckBeaconSettings settings) {
  const std::atomic<bool>& stop = stop_on_signal();
  // A self-test costs the beacon some of its battery, so a report that cannot be written must show before it.
  std::optional<drivers::PendingFile> report;
  if (settings.report) {
    report.emplace(*settings.report);
  }
  const auto recording = open_check_source(settings, stop);
  const drivers::RecordingInfo& info = recording->info();
  for (const std::string& warning : info.warnings) {
    log_warning(info.name + ": " + warning);
  }
  beacon_check::ReportPage page;
  int bursts = 0;
  int status = exit_success;
  const auto print = [&](const beacon_check::CheckedBurst& burst) {
    fmt::print("{}\n", settings.json ? compact_json(burst_json(burst)) : burst_text(burst));
    std::fflush(stdout);
    if (settings.device && !burst.self_test && burst.decoded.identity.purpose == beacon::Purpose::distress) {
      log_warning(
          "this was no self-test but a distress call. If the beacon is yours, switch it off and tell your "
          "rescue coordination centre");
    }
    page.add(burst);
    ++bursts;
  };
  try {
    beacon_check::check_recording(*recording, settings.check, print, &stop);
  } catch (const drivers::FileError& error) {
    log_error(error.what());
    status = exit_failure;
  }
  if (report && (bursts > 0 || status == exit_success)) {
    report->append(page.html(info.name, settings.check));
    report->commit();
  }
  if (bursts == 0 && status == exit_success) {
    log_warning(
        "no beacon was heard. A check needs a strong signal: 45 dB-Hz to be heard, and 60 for most verdicts");
  } else if (bursts > 0 && !settings.json) {
    fmt::print("{} checked. This is no type approval.\n", counted(bursts, "burst"));
  }
  return status;
}

double channel_from_option(const std::string& text) {
  const double frequency_hz = config::parse_frequency(text);
  // Labels give it in megahertz.
  return frequency_hz > 100 && frequency_hz < 1000 ? 1e6 * frequency_hz
                                                   : config::parse_center_frequency(text);
}

std::vector<OptionSpec> check_beacon_options(CheckBeaconSettings& settings) {
  using Text = const std::string&;
  std::vector<OptionSpec> options{
      {"--json", "", "One line of JSON for each burst", [&](Text /*set*/) { settings.json = true; }},
      {"--report", "FILE.html", "Write a page with the verdicts, the phase and the spectrum",
       [&](Text path) {
         if (drivers::extension_of(path) != "html") {
           throw std::invalid_argument("the name must end in .html");
         }
         settings.report = path;
       }},
      {"--clock-ppm", "PPM",
       "The most by which the radio's clock can be wrong (default 100; for audio, 1000). Frequency and chip "
       "rate need it",
       [&](Text text) { settings.check.clock_error_ppm = config::parse_number_within(text, 0, 1e4); }},
      {"--channel", "HZ",
       "A first-generation beacon's channel, such as 406.031MHz (default: the nearest assigned one)",
       [&](Text text) { settings.check.channel_hz = channel_from_option(text); }},
      {"--factory", "", "Hold a first-generation frequency to the tolerance of a new beacon",
       [&](Text /*set*/) { settings.check.factory_tolerance = true; }},
      {"--device", "ARGUMENTS", "Listen to this radio, as sarlut devices names it, in place of a recording",
       [&](Text text) { settings.device = text; }},
      {"--gain", "DB", "The radio's gain (default 10)",
       [&](Text text) { settings.gain_db = config::parse_number_within(text, -50, 150); }},
      {"--duration", "SECONDS", "How long to listen (default: until Ctrl-C)",
       [&](Text text) { settings.duration_s = config::parse_number_within(text, 1, 1e6); }}};
  const std::set<std::string> about_samples{"--format", "--rate", "--center",
                                            "--start",  "--link", "--swap-iq"};
  std::ranges::copy_if(config::input_options(settings.input), std::back_inserter(options),
                       [&](const OptionSpec& option) { return about_samples.contains(option.name); });
  return options;
}

}  // namespace

void add_check_beacon_command(CommandLine& command_line) {
  const auto settings = std::make_shared<CheckBeaconSettings>();
  Command command =
      command_line.add("check-beacon", "Measure a beacon's signal against the standard's limits");
  command.arguments(
      "RECORDING", "A recording made beside the beacon, or - for standard input",
      [settings](const std::string& path) { settings->recordings.emplace_back(path); }, false);
  add_options(command, check_beacon_options(*settings));
  command.footer(
      "Use the beacon's self-test. Switching it on raises a real distress alert. This is no type approval.");
  command.action([settings] { return run_check_beacon(*settings); });
}

}  // namespace sarlut::cli
