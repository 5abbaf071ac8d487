#include "tests/support/wav.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace sarlut::test {
namespace {

std::uint64_t wav_sample_bits(const WavSpec& spec, float value) {
  if (spec.floating) {
    return spec.bits == 32 ? std::bit_cast<std::uint32_t>(value)
                           : std::bit_cast<std::uint64_t>(double{value});
  }
  const double full_scale = std::ldexp(1.0, spec.bits - 1);
  return std::llround(std::clamp(value * full_scale, -full_scale, full_scale - 1)) +
         (spec.bits == 8 ? 128 : 0);
}

std::string wav_format_body(const WavSpec& spec) {
  const std::string tag = little_endian_bytes(spec.floating ? 3 : 1, 2);
  const std::uint64_t row_bytes = spec.channels * spec.bits / 8;
  const std::string common = little_endian_bytes(spec.channels, 2) +
                             little_endian_bytes(spec.sample_rate_hz, 4) +
                             little_endian_bytes(spec.sample_rate_hz * row_bytes, 4) +
                             little_endian_bytes(row_bytes, 2) + little_endian_bytes(spec.bits, 2);
  if (!spec.extensible) {
    return tag + common;
  }
  const std::string guid_tail("\0\0\0\0\x10\0\x80\0\0\xAA\0\x38\x9B\x71", 14);
  return "\xFE\xFF" + common + little_endian_bytes(22, 2) + little_endian_bytes(spec.bits, 2) +
         little_endian_bytes(0, 4) + tag + guid_tail;
}

}  // namespace

std::string wav_bytes(const WavSpec& spec, std::span<const float> values) {
  std::string samples;
  for (const float value : values) {
    samples += little_endian_bytes(wav_sample_bits(spec, value), spec.bits / 8);
  }
  constexpr std::uint32_t see_ds64 = 0xFFFFFFFF;
  std::string data = riff_chunk("data", samples);
  data.replace(
      4, 4, little_endian_bytes(spec.claimed_data_bytes.value_or(spec.rf64 ? see_ds64 : samples.size()), 4));
  const std::string chunks =
      riff_chunk("fmt ", wav_format_body(spec)) + spec.chunks_before_data + data + spec.chunks_after_data;
  if (!spec.rf64) {
    return riff_chunk("RIFF", "WAVE" + chunks);
  }
  const std::string sizes = little_endian_bytes(chunks.size() + 40, 8) +
                            little_endian_bytes(samples.size(), 8) +
                            little_endian_bytes(values.size() / spec.channels, 8) + little_endian_bytes(0, 4);
  return "RF64" + little_endian_bytes(see_ds64, 4) + "WAVE" + riff_chunk("ds64", sizes) + chunks;
}

std::string riff_chunk(std::string_view id, std::string_view body) {
  return std::string(id) + little_endian_bytes(body.size(), 4) + std::string(body) +
         std::string(body.size() % 2, '\0');
}

std::string little_endian_bytes(std::uint64_t value, int width) {
  std::string bytes;
  for (; width > 0; --width, value >>= 8) {
    bytes += static_cast<char>(value & 0xFF);
  }
  return bytes;
}

}  // namespace sarlut::test
