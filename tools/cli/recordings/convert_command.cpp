#include "tools/cli/recordings/convert_command.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "calibration/base/escape.hpp"
#include "calibration/orbits/elements/element_set.hpp"
#include "calibration/orbits/elements/three_line.hpp"
#include "drivers/net/orbit_sources.hpp"
#include "drivers/recording/copy_recording.hpp"
#include "drivers/system/file_error.hpp"
#include "drivers/system/text_file.hpp"
#include "dsp/biphase/format.hpp"
#include "pipeline/beacon/layout/bits.hpp"
#include "pipeline/config/meo_options.hpp"
#include "pipeline/config/process_options.hpp"
#include "pipeline/config/quantities.hpp"
#include "pipeline/graph/receiver.hpp"
#include "pipeline/process/cutting.hpp"
#include "tools/cli/terminal/stop_signal.hpp"

namespace sarlut::cli {
namespace {

struct ConvertSettings {
  std::filesystem::path source;
  std::filesystem::path target;
  process::InputSettings input;
  receive::Settings receiver;
  process::Cut cut;
  bool bursts = true;
  bool force = false;
};

/// Adds the sets of the recording's satellites, or all if it names none. They go first, and so win.
void embed_orbits(const std::filesystem::path& path, drivers::RecordingInfo& info) {
  const auto any_channel = [&info](auto test) {
    return std::any_of(info.channels.begin(), info.channels.end(), test);
  };
  const bool all =
      !any_channel([](const drivers::ChannelInfo& channel) { return channel.norad_id.has_value(); });
  std::string text;
  try {
    const calibration::ElementSets orbits = calibration::parse_element_sets(drivers::read_text_file(path));
    for (const calibration::ElementSet& set : orbits.sets) {
      if (all || any_channel([&set](const drivers::ChannelInfo& channel) {
            return channel.norad_id == set.norad_id;
          })) {
        text += calibration::three_line_text(set);
      }
    }
    for (const std::string& warning : orbits.warnings) {
      log_warning(path.string() + ": " + warning);
    }
  } catch (const calibration::OrbitError& error) {
    throw drivers::FileError(path, error.what());
  }
  if (text.empty()) {
    log_warning(path.string() + ": has no elements of the recording's satellite");
  }
  info.orbits.insert(0, text);
  info.files.push_back(path);
}

void warn_of_losses(const drivers::RecordingInfo& info) {
  for (const std::string& warning : info.warnings) {
    log_warning(info.name + ": " + warning);
  }
  for (const drivers::ChannelInfo& channel : info.channels) {
    const std::string subject = fmt::format("{}: channel {}", info.name, channel.name);
    if (channel.rounded) {
      log_warning(fmt::format("{}: {} samples are rounded to float32", subject, channel.stored_as));
    }
    if (!channel.audio && !channel.center_frequency_hz) {
      log_warning(subject + " has no centre frequency; --center gives it one");
    }
    if (!channel.audio && !channel.start_time) {
      log_warning(subject + " has no start time; --start gives it one");
    }
  }
}

drivers::Annotation annotation_of(const beacon::Burst& burst, const drivers::ChannelInfo& channel) {
  namespace biphase = dsp::biphase;
  double lead_s = 0.0;
  double length_s = 1.0;
  double bandwidth_hz = 76.8e3;  // The main lobe of 38,400 chips a second.
  if (burst.generation == 1) {
    const bool is_long = beacon::bits_from_hex(burst.message).front() != 0;
    lead_s = biphase::carrier_s + biphase::sync_bits * biphase::nominal_bit_s;
    length_s =
        biphase::carrier_s + (is_long ? biphase::long_bits : biphase::short_bits) * biphase::nominal_bit_s;
    bandwidth_hz = 4.0 / biphase::nominal_bit_s;
  }
  const double start_s = seconds_between(channel.start_time.value_or(UtcTime{}), burst.time) - lead_s;
  // On a phase-modulated downlink a burst lies in both sidebands, so it has no one place in the spectrum.
  const bool has_place = channel.link != calibration::Link::leo_sarr;
  return {std::llround(start_s * channel.sample_rate_hz),
          std::llround(length_s * channel.sample_rate_hz),
          burst.hex_id,
          burst.message,
          has_place ? burst.frequency_hz : std::nullopt,
          bandwidth_hz};
}

std::vector<drivers::Annotation> find_annotations(drivers::Recording& channel,
                                                  const receive::Settings& settings) {
  const drivers::RecordingInfo& info = channel.info();
  std::vector<drivers::Annotation> annotations;
  const EventSink sink = sink_of(
      [&](const beacon::Burst& burst) {
        if (burst.kind == beacon::BurstKind::message) {
          annotations.push_back(annotation_of(burst, info.channels.front()));
        }
      },
      [&](const Warning& warning) { log_warning(info.name + ": " + warning.text); });
  try {
    static_cast<void>(graph::receive(channel, settings, sink));
  } catch (const drivers::FileError& error) {
    log_warning(fmt::format("{}; its samples are copied without annotations", error.what()));
  }
  return annotations;
}

std::vector<OptionSpec> cut_options(process::Cut& cut) {
  using Text = const std::string&;
  const auto moment_of = [](Text text) {
    return parse_number(text) ? process::Moment(config::parse_number_within(text, 0, 1e8))
                              : config::parse_time(text);
  };
  return {{"--from", "TIME", "Keep only what follows this time, or so many seconds from the start",
           [&cut, moment_of](Text text) { cut.from = moment_of(text); }},
          {"--until", "TIME", "Likewise, only what precedes it",
           [&cut, moment_of](Text text) { cut.until = moment_of(text); }},
          {"--duration", "SECONDS", "Keep only so much",
           [&cut](Text text) { cut.duration_s = config::parse_number_within(text, 1e-3, 1e8); }},
          {"--beacon", "HEX_ID", "Keep only this beacon's bursts, with gaps between them; may be repeated",
           [&cut](Text text) { cut.hex_ids.push_back(config::parse_reference_id(text)); }, true},
          {"--margin", "SECONDS", "What to keep before and after each of those bursts (default 1)",
           [&cut](Text text) { cut.margin_s = config::parse_number_within(text, 0, 600); }}};
}

int run_convert(ConvertSettings settings) {
  settings.input.overrides.stop = &stop_on_signal();
  if (settings.cut.until && settings.cut.duration_s) {
    throw UsageError("give either --until or --duration");
  }
  receive::Settings search = settings.receiver;
  search.stop = settings.input.overrides.stop;
  const auto source = process::open_cut(settings.source, settings.input.overrides, search, settings.cut);
  drivers::CopyRequest request{
      settings.target, source->info(), {}, settings.force, settings.input.overrides.stop};
  drivers::OrbitSources orbits(settings.input.orbit_files);
  orbits.wait_briefly();
  for (const drivers::OrbitSources::Problem& problem : orbits.problems()) {
    log_warning(problem.text + ": " + problem.cause);
  }
  for (const std::filesystem::path& path : orbits.files()) {
    embed_orbits(path, request.info);
  }
  drivers::check_copy(request);
  warn_of_losses(request.info);
  if (settings.bursts) {
    request.annotate = [&](drivers::Recording& channel) {
      return find_annotations(channel, settings.receiver);
    };
  }

  const drivers::CopyResult result = drivers::copy_recording(*source, request);
  fmt::print("{}: {} samples{}\n", plain_text(result.files.front().string()), result.rows,
             settings.bursts ? ", " + counted(static_cast<std::int64_t>(result.annotations), "burst") : "");
  if (!result.damage.empty()) {
    log_error(result.damage + "; what precedes that was converted");
    return exit_failure;
  }
  return exit_success;
}

}  // namespace

void add_convert_command(CommandLine& command_line) {
  const auto settings = std::make_shared<ConvertSettings>();
  Command command = command_line.add(
      "convert",
      "Convert any recording, or a part of it, to sarlut's own HDF5 format (a capture) or to SigMF");
  command.argument("INPUT", "A recording, or - for standard input",
                   [settings](const std::string& path) { settings->source = path; });
  command.argument(
      "OUTPUT", "NAME.h5 for a capture, NAME.sigmf-meta for a SigMF pair, NAME.sigmf for an archive",
      [settings](const std::string& path) { settings->target = drivers::copy_targets(path).front(); });
  command.flag("--force", "Replace OUTPUT if it exists", [settings] { settings->force = true; });
  command.flag("--no-bursts", "Copy the samples without searching them for bursts to annotate",
               [settings] { settings->bursts = false; });
  add_options(command, cut_options(settings->cut));
  add_options(command, config::input_options(settings->input));
  add_options(command, config::receiver_options(settings->receiver));
  command.action([settings] { return run_convert(*settings); });
}

}  // namespace sarlut::cli
