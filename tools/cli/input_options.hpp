#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "drivers/open_recording.hpp"
#include "tools/cli/command_line.hpp"

namespace sarlut::cli {

/// What the user says about the recordings.
struct InputSettings {
  drivers::RecordingOverrides overrides;
  std::vector<std::filesystem::path> orbit_files;
};

/// One setting, which the command line or a configuration file may give.
struct OptionSpec {
  std::string name;        ///< With its dashes: `--rate`.
  std::string value_name;  ///< Empty for a flag, whose reader takes `true` or `false`.
  std::string help;
  ValueReader read;
  bool repeatable = false;
};

/// The options that describe recordings. Their readers write to `settings`, which must outlive them.
[[nodiscard]] std::vector<OptionSpec> input_options(InputSettings& settings);

// These two throw std::invalid_argument with the cause.
[[nodiscard]] calibration::Link link_from_option(const std::string& text);
[[nodiscard]] int satellite_from_option(const std::string& text);

void add_options(Command& command, const std::vector<OptionSpec>& options);

}  // namespace sarlut::cli
