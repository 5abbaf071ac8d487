#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "pipeline/config/option.hpp"
#include "pipeline/process/engine/settings.hpp"

namespace sarlut::config {

/// The options that describe recordings. Their readers write to `settings`, which must outlive them.
[[nodiscard]] std::vector<OptionSpec> input_options(process::InputSettings& settings);

// These two throw std::invalid_argument with the cause.
[[nodiscard]] calibration::Link link_from_option(const std::string& text);
[[nodiscard]] int satellite_from_option(const std::string& text);

/// A file or a URL. Throws std::invalid_argument for a URL that can never work.
[[nodiscard]] std::filesystem::path orbit_source_from_option(const std::string& text);

}  // namespace sarlut::config
