#pragma once

#include <vector>

#include "pipeline/config/config_file.hpp"
#include "pipeline/config/option.hpp"
#include "pipeline/process/engine/settings.hpp"
#include "pipeline/station/settings/settings.hpp"

namespace sarlut::config {

/// How `locate` reads a stream. Their readers write to `settings`, which must outlive them.
[[nodiscard]] std::vector<OptionSpec> stream_options(process::InputSettings& settings);

/// `[network]`, once the rest of the station's settings are read.
[[nodiscard]] station::NetworkSettings read_network_table(const ConfigTable& table,
                                                          const station::Settings& station);

}  // namespace sarlut::config
