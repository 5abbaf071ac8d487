#pragma once

#include <cstddef>
#include <filesystem>
#include <string>

namespace sarlut::drivers {

/// The whole of a small file or pipe. Throws FileError, also for more than `limit_bytes`.
[[nodiscard]] std::string read_file_bytes(const std::filesystem::path& path,
                                          std::size_t limit_bytes = 64 << 20);

/// The whole of a small text file or pipe as UTF-8 with LF line ends, however it was saved. Throws FileError,
/// also for more than `limit_bytes`.
[[nodiscard]] std::string read_text_file(const std::filesystem::path& path,
                                         std::size_t limit_bytes = 64 << 20);

}  // namespace sarlut::drivers
