#include "tools/cli/recordings/inspect_command.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "calibration/base/escape.hpp"
#include "calibration/orbits/elements/element_set.hpp"
#include "calibration/orbits/satellites/satellites.hpp"
#include "drivers/system/file_error.hpp"
#include "pipeline/config/input_options.hpp"
#include "pipeline/diagnosis/recording_survey.hpp"
#include "pipeline/output/records/diagnosis_record.hpp"

namespace sarlut::cli {
namespace {

struct InspectSettings {
  std::vector<std::filesystem::path> inputs;
  process::InputSettings input;
  bool json = false;
};

template <typename Value>
nlohmann::ordered_json value_or_null(const std::optional<Value>& value) {
  return value ? nlohmann::ordered_json(*value) : nullptr;
}

nlohmann::ordered_json text_or_null(const std::string& text) {
  return text.empty() ? nullptr : nlohmann::ordered_json(text);
}

std::optional<double> duration_s(const drivers::ChannelInfo& channel) {
  return channel.rows ? std::optional((*channel.rows + channel.lost_rows) / channel.sample_rate_hz)
                      : std::nullopt;
}

std::string start_text(const drivers::ChannelInfo& channel) {
  return channel.start_time ? format_utc(*channel.start_time) : "";
}

/// A recording's description, with its orbits read.
struct Inspection {
  explicit Inspection(drivers::RecordingInfo recording) : info(std::move(recording)) {
    try {
      if (!info.orbits.empty()) {
        const calibration::ElementSets orbits = calibration::parse_element_sets(info.orbits);
        element_sets = orbits.sets.size();
        info.warnings.insert(info.warnings.end(), orbits.warnings.begin(), orbits.warnings.end());
      }
    } catch (const calibration::OrbitError& error) {
      info.warnings.push_back(fmt::format("its orbits cannot be read: {}", error.what()));
    }
  }

  drivers::RecordingInfo info;
  std::size_t element_sets = 0;
  std::vector<diagnosis::Diagnosis> diagnoses;  ///< None for a pipe.
};

nlohmann::ordered_json channel_json(const drivers::ChannelInfo& channel) {
  nlohmann::ordered_json json{{"name", channel.name}, {"kind", channel.audio ? "audio" : "iq"}};
  nlohmann::ordered_json origins;
  const auto add = [&](const char* key, const nlohmann::ordered_json& value, const std::string& origin) {
    json[key] = value;
    origins[key] = text_or_null(origin);
  };
  add("sample_type", channel.stored_as, channel.origins.samples);
  add("sample_rate_hz", channel.sample_rate_hz, channel.origins.rate);
  add("center_frequency_hz", value_or_null(channel.center_frequency_hz), channel.origins.center);
  add("start_time", text_or_null(start_text(channel)), channel.origins.start);
  add("link", calibration::link_name(channel.link), channel.origins.link);
  add("norad_id", value_or_null(channel.norad_id), channel.origins.satellite);
  json["samples"] = value_or_null(channel.rows);
  json["duration_s"] = value_or_null(duration_s(channel));
  json["gaps"] = channel.gaps;
  json["lost_samples"] = channel.lost_rows;
  json["damage"] = text_or_null(channel.damage);
  json["origins"] = origins;
  return json;
}

void print_inspection_json(const Inspection& inspection) {
  const drivers::RecordingInfo& info = inspection.info;
  nlohmann::ordered_json json{{"path", info.name},
                              {"container", info.container},
                              {"station_id", value_or_null(info.station_id)},
                              {"station", nullptr}};
  if (info.station) {
    json["station"] = {{"lat", info.station->lat_deg},
                       {"lon", info.station->lon_deg},
                       {"height_m", info.station->height_m},
                       {"origin", info.station_origin}};
  }
  json["element_sets"] = inspection.element_sets;
  json["reference_beacons"] = info.reference_beacons.size();
  for (const drivers::ChannelInfo& channel : info.channels) {
    json["channels"].push_back(channel_json(channel));
  }
  for (std::size_t channel = 0; channel < inspection.diagnoses.size(); ++channel) {
    json["channels"][channel]["diagnosis"] = output::diagnosis_json(inspection.diagnoses[channel]);
  }
  json["warnings"] = info.warnings;
  fmt::print("{}\n", json.dump(-1, ' ', true, nlohmann::ordered_json::error_handler_t::replace));
}

void print_fact(std::string_view label, const std::string& value, const std::string& origin = {}) {
  fmt::print("{}\n", plain_text(origin.empty() ? fmt::format("  {:<12}{}", label, value)
                                               : fmt::format("  {:<12}{:<31} {}", label, value, origin)));
}

void print_channel_facts(const drivers::ChannelInfo& channel) {
  print_fact("channel", channel.name);
  print_fact("  samples", (channel.audio ? "audio, " : "I/Q, ") + channel.stored_as, channel.origins.samples);
  print_fact("  rate", fmt::format("{:.12g} S/s", channel.sample_rate_hz), channel.origins.rate);
  print_fact("  centre",
             channel.center_frequency_hz ? fmt::format("{:.12g} MHz", *channel.center_frequency_hz / 1e6)
                                         : "unknown",
             channel.origins.center);
  print_fact("  start", channel.start_time ? start_text(channel) : "unknown", channel.origins.start);
  print_fact("  link", std::string(calibration::link_name(channel.link)), channel.origins.link);
  if (channel.norad_id) {
    print_fact("  satellite", calibration::satellite_label(*channel.norad_id), channel.origins.satellite);
  }
  print_fact("  length", channel.rows
                             ? fmt::format("{:.3f} s, {} samples", *duration_s(channel), *channel.rows)
                             : "unknown (a pipe)");
  if (channel.gaps > 0) {
    print_fact("  gaps", fmt::format("{}, of {} samples in all", channel.gaps, channel.lost_rows));
  }
}

void print_inspection_text(const Inspection& inspection) {
  const drivers::RecordingInfo& info = inspection.info;
  fmt::print("{}\n", plain_text(info.name));
  print_fact("container", info.container);
  if (info.station) {
    print_fact("station",
               fmt::format("{:.5f},{:.5f},{:.0f}", info.station->lat_deg, info.station->lon_deg,
                           info.station->height_m),
               info.station_origin);
  }
  if (info.station_id) {
    print_fact("station id", std::to_string(*info.station_id));
  }
  if (inspection.element_sets > 0) {
    print_fact("orbits", fmt::format("{} element set{}", inspection.element_sets,
                                     inspection.element_sets == 1 ? "" : "s"));
  }
  for (const calibration::ReferenceBeacon& beacon : info.reference_beacons) {
    print_fact("reference", beacon.hex_id);
  }
  for (std::size_t channel = 0; channel < info.channels.size(); ++channel) {
    print_channel_facts(info.channels[channel]);
    if (channel < inspection.diagnoses.size()) {
      const diagnosis::Diagnosis& found = inspection.diagnoses[channel];
      print_fact("  signal", diagnosis::figures_text(found));
      print_fact("  diagnosis", found.advice.empty() ? "no fault was found" : found.advice);
    }
  }
  for (const std::string& warning : info.warnings) {
    print_fact("warning", warning);
  }
}

int run_inspect(const InspectSettings& settings) {
  int status = exit_success;
  for (const std::filesystem::path& path : drivers::list_recordings(settings.inputs)) {
    try {
      Inspection inspection(drivers::open_recording(path, settings.input.overrides)->info());
      if (!diagnosis::is_stream(inspection.info)) {
        inspection.diagnoses =
            diagnosis::SurveyedFile(path, settings.input.overrides, {}).diagnoses(std::nullopt);
      }
      (settings.json ? print_inspection_json : print_inspection_text)(inspection);
      for (const drivers::ChannelInfo& channel : inspection.info.channels) {
        if (!channel.damage.empty()) {
          throw drivers::FileError(inspection.info.name, channel.damage);
        }
      }
    } catch (const drivers::FileError& error) {
      std::fflush(stdout);
      log_error(error.what());
      status = exit_failure;
    }
  }
  return status;
}

}  // namespace

void add_inspect_command(CommandLine& command_line) {
  const auto settings = std::make_shared<InspectSettings>();
  Command command = command_line.add("inspect", "Say what a recording is, and whether its signal is sound");
  command.arguments("INPUT", "Recordings, folders of them, or - for standard input",
                    [settings](const std::string& path) { settings->inputs.emplace_back(path); });
  command.flag("--json", "Print one JSON object a line", [settings] { settings->json = true; });
  std::vector<OptionSpec> options = config::input_options(settings->input);
  std::erase_if(options, [](const OptionSpec& option) { return option.name == "--orbits"; });
  add_options(command, options);
  command.action([settings] { return run_inspect(*settings); });
}

}  // namespace sarlut::cli
