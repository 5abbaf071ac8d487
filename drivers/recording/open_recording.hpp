#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "drivers/recording/source/overrides.hpp"

namespace sarlut::drivers {

/// Opens a recording of any known kind; `-` is standard input. Every channel of the result has a sample rate
/// within the limits of overrides.hpp. Throws FileError.
[[nodiscard]] std::unique_ptr<Recording> open_recording(const std::filesystem::path& path,
                                                        const RecordingOverrides& overrides = {});

/// The recordings that the user's inputs stand for, each once. Inputs keep their order, and a folder gives
/// the recordings in and below it, sorted. Throws FileError for a folder that holds none. A missing file
/// stays in the list, so that it costs only itself when it is opened.
[[nodiscard]] std::vector<std::filesystem::path> list_recordings(
    const std::vector<std::filesystem::path>& inputs);

}  // namespace sarlut::drivers
