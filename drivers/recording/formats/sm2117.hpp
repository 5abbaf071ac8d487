#pragma once

#include <filesystem>
#include <memory>

#include "drivers/recording/hdf5/library.hpp"
#include "drivers/recording/source/reader.hpp"

namespace sarlut::drivers {

/// Every I/Q dataset of ITU-R SM.2117 in the file, or null if it has none. Runs under `hdf5::guarded`.
[[nodiscard]] std::unique_ptr<Reader> open_sm2117(const std::filesystem::path& path, hdf5::File file);

}  // namespace sarlut::drivers
