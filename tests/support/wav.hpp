#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace sarlut::test {

struct WavSpec {
  std::uint32_t sample_rate_hz = 48000;
  int channels = 2;
  int bits = 16;  ///< 8, 16, 24 or 32; with `floating`, 32 or 64.
  bool floating = false;
  bool extensible = false;  ///< Under format tag 0xFFFE.
  bool rf64 = false;
  std::string chunks_before_data;
  std::string chunks_after_data;
  std::optional<std::uint32_t> claimed_data_bytes;  ///< To write a wrong size.
};

/// A whole WAV file. `values` take turns between the channels; integers clip at a full scale of 1.
[[nodiscard]] std::string wav_bytes(const WavSpec& spec, std::span<const float> values);

/// A RIFF chunk with its padding.
[[nodiscard]] std::string riff_chunk(std::string_view id, std::string_view body);

[[nodiscard]] std::string little_endian_bytes(std::uint64_t value, int width);

}  // namespace sarlut::test
