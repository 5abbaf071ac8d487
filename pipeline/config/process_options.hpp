#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "pipeline/config/config_file.hpp"
#include "pipeline/config/input_options.hpp"

namespace sarlut::config {

/// The options of the receiver alone. Their readers write to `settings`, which must outlive them.
[[nodiscard]] std::vector<OptionSpec> receiver_options(receive::Settings& settings);
/// Those, and the options of the inputs, the station and the output.
[[nodiscard]] std::vector<OptionSpec> process_options(process::Settings& settings);

/// Those, and the one that only tables of measurements need.
[[nodiscard]] std::vector<OptionSpec> locate_options(process::Settings& settings);

/// Reads `--band-center` from the key `band_center`. One that is `overridden` is accepted, and not used.
void read_from_config(const ConfigTable& config, const OptionSpec& option, bool overridden);

/// The same options, whose readers also note each value in `settings.given`.
[[nodiscard]] std::vector<OptionSpec> noting_values(std::vector<OptionSpec> options,
                                                    process::Settings& settings);

/// `SATELLITE,TIME[,HZ]`. Throws std::invalid_argument.
[[nodiscard]] alerts::SarpCalibration parse_sarp_calibration(const std::string& text);

}  // namespace sarlut::config
