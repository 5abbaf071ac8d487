#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "drivers/system/input_file.hpp"

namespace sarlut::drivers {

/// The parts of a WAV or RF64 file that matter to us.
struct WavChunks {
  bool rf64 = false;
  std::string format;  ///< The body of `fmt `.
  std::string auxi;
  std::int64_t data_offset = 0;
  std::optional<std::int64_t> data_bytes;  ///< The true size, whatever the header claims. Unknown for a pipe.
  std::string size_warning;
};

[[nodiscard]] bool is_wav(std::string_view head);

/// Throws FileError.
[[nodiscard]] WavChunks read_wav_chunks(InputFile& file);

/// An unsigned little-endian number of up to eight bytes. What lies beyond the end counts as zero.
[[nodiscard]] std::uint64_t little_endian(std::string_view bytes, std::size_t offset, std::size_t width);

}  // namespace sarlut::drivers
