#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "pipeline/alerts/station.hpp"
#include "pipeline/graph/receiver.hpp"
#include "tools/cli/config_file.hpp"
#include "tools/cli/input_options.hpp"

namespace sarlut::cli {

/// All that the user says about how recordings are processed.
struct ProcessSettings {
  InputSettings input;
  graph::Settings receiver;
  alerts::Station
      station;  ///< Each recording fills in what it knows of the site, the number and the beacons.
  std::optional<std::filesystem::path> out;
};

/// The options of the receiver alone. Their readers write to `settings`, which must outlive them.
[[nodiscard]] std::vector<OptionSpec> receiver_options(graph::Settings& settings);
/// Those, and the options of the inputs, the station and the output.
[[nodiscard]] std::vector<OptionSpec> process_options(ProcessSettings& settings);

/// Reads `--band-center` from the key `band_center`. One that is `overridden` is accepted, and not used.
void read_from_config(const ConfigTable& config, const OptionSpec& option, bool overridden);

/// Adds the options, and `--config`. Call the result once the command line has been read: it takes the
/// options that were not given there from the configuration file, where `--band-center` is `band_center`.
[[nodiscard]] std::function<void()> add_configurable_options(Command& command,
                                                             std::vector<OptionSpec> options);

/// `SATELLITE,TIME[,HZ]`. Throws std::invalid_argument.
[[nodiscard]] alerts::SarpCalibration parse_sarp_calibration(const std::string& text);

}  // namespace sarlut::cli
