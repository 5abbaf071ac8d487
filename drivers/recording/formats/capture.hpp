#pragma once

#include <filesystem>
#include <memory>

#include "drivers/recording/hdf5/library.hpp"
#include "drivers/recording/source/reader.hpp"

namespace sarlut::drivers {

inline constexpr const char* capture_format_name = "sarlut-capture";
inline constexpr int capture_version = 1;

// Both run under `hdf5::guarded`.
[[nodiscard]] bool is_capture(const hdf5::File& file);
[[nodiscard]] std::unique_ptr<Reader> open_capture(const std::filesystem::path& path, hdf5::File file);

}  // namespace sarlut::drivers
