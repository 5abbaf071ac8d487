#include "tools/cli/convert_command.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "calibration/element_set.hpp"
#include "drivers/copy_recording.hpp"
#include "drivers/file_error.hpp"
#include "drivers/text_file.hpp"
#include "drivers/three_line.hpp"
#include "tools/cli/input_options.hpp"
#include "tools/cli/stop_signal.hpp"

namespace sarlut::cli {
namespace {

struct ConvertSettings {
  std::filesystem::path source;
  std::filesystem::path target;
  InputSettings input;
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
        text += drivers::three_line_text(set);
      }
    }
    for (const std::string& warning : orbits.warnings) {
      print_warning(path.string() + ": " + warning);
    }
  } catch (const calibration::OrbitError& error) {
    throw drivers::FileError(path, error.what());
  }
  if (text.empty()) {
    print_warning(path.string() + ": has no elements of the recording's satellite");
  }
  info.orbits.insert(0, text);
  info.files.push_back(path);
}

void warn_of_losses(const drivers::RecordingInfo& info) {
  for (const std::string& warning : info.warnings) {
    print_warning(info.name + ": " + warning);
  }
  for (const drivers::ChannelInfo& channel : info.channels) {
    const std::string subject = fmt::format("{}: channel {}", info.name, channel.name);
    if (channel.rounded) {
      print_warning(fmt::format("{}: {} samples are rounded to float32", subject, channel.stored_as));
    }
    if (!channel.audio && !channel.center_frequency_hz) {
      print_warning(subject + " has no centre frequency; --center gives it one");
    }
    if (!channel.audio && !channel.start_time) {
      print_warning(subject + " has no start time; --start gives it one");
    }
  }
}

int run_convert(ConvertSettings settings) {
  settings.input.overrides.stop = &stop_on_signal();
  const auto source = drivers::open_recording(settings.source, settings.input.overrides);
  drivers::CopyRequest request{
      settings.target, source->info(), {}, settings.force, settings.input.overrides.stop};
  for (const std::filesystem::path& path : settings.input.orbit_files) {
    embed_orbits(path, request.info);
  }
  drivers::check_copy(request);
  warn_of_losses(request.info);

  const drivers::CopyResult result = drivers::copy_recording(*source, request);
  fmt::print("{}: {} samples\n", printable(result.files.front().string()), result.rows);
  if (!result.damage.empty()) {
    print_error(result.damage + "; what precedes that was converted");
    return exit_failure;
  }
  return exit_success;
}

}  // namespace

void add_convert_command(CommandLine& command_line) {
  const auto settings = std::make_shared<ConvertSettings>();
  Command command = command_line.add("convert", "Write any recording as a capture or as SigMF");
  command.argument("INPUT", "A recording, or - for standard input",
                   [settings](const std::string& path) { settings->source = path; });
  command.argument(
      "OUTPUT", "NAME.h5 for a capture, NAME.sigmf-meta for a SigMF pair, NAME.sigmf for an archive",
      [settings](const std::string& path) { settings->target = drivers::copy_targets(path).front(); });
  command.flag("--force", "Replace OUTPUT if it exists", [settings] { settings->force = true; });
  add_options(command, input_options(settings->input));
  command.action([settings] { return run_convert(*settings); });
}

}  // namespace sarlut::cli
