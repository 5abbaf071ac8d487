#pragma once

#include <filesystem>
#include <vector>

#include "drivers/recording/source/overrides.hpp"

namespace sarlut::config {

struct DescribedInput {
  std::filesystem::path path;
  drivers::RecordingOverrides overrides;
};

/// The recordings in files and folders, each with the options that hold for it. An input may have options of
/// its own after its name, as in `north.cs16@satellite=E07@station=52.5,13.4,40`, which win over `common`.
/// Throws UsageError for a bad option, and drivers::FileError for a folder without recordings.
[[nodiscard]] std::vector<DescribedInput> list_inputs(const std::vector<std::filesystem::path>& inputs,
                                                      const drivers::RecordingOverrides& common);

}  // namespace sarlut::config
