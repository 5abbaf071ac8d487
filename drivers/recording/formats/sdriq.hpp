#pragma once

#include <memory>
#include <string_view>

#include "drivers/recording/source/reader.hpp"
#include "drivers/system/input_file.hpp"

// SDRangel's `.sdriq`, as its class FileRecord writes it.
namespace sarlut::drivers {

inline constexpr std::size_t sdriq_header_bytes = 32;

/// The header has no signature, so this goes by its checksum.
[[nodiscard]] bool is_sdriq(std::string_view head);

/// The file must pass `is_sdriq`.
[[nodiscard]] std::unique_ptr<Reader> open_sdriq(const std::shared_ptr<InputFile>& file);

}  // namespace sarlut::drivers
