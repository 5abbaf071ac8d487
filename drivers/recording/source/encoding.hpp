#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "dsp/core/samples.hpp"

namespace sarlut::drivers {

/// How a file stores one number.
struct Encoding {
  enum class Kind {
    signed_integer,
    unsigned_integer,  ///< Zero at half the range, but at 127.5 for one byte, as in an RTL-SDR.
    wav_byte,          ///< One byte with its zero at 128.
    floating,
  };
  Kind kind = Kind::signed_integer;
  std::size_t bytes = 2;
  bool big_endian = false;

  bool operator==(const Encoding&) const = default;
};

/// Where one channel's numbers lie in each stored row.
struct RowLayout {
  Encoding encoding;
  bool audio = false;
  std::size_t stride = 0;  ///< Bytes from row to row.
  std::size_t i_offset = 0;
  std::size_t q_offset = 0;  ///< Unused for audio.

  bool operator==(const RowLayout&) const = default;

  /// Rows that hold this channel and nothing else.
  [[nodiscard]] static RowLayout packed(Encoding encoding, bool audio);
  /// One of `count` such channels that take turns.
  [[nodiscard]] RowLayout interleaved(std::size_t index, std::size_t count) const;

  /// Integers of 8 and 16 bits keep their width. All else becomes float32.
  [[nodiscard]] dsp::SampleFormat delivered_format() const;
  /// The stored rows need no conversion.
  [[nodiscard]] bool is_native() const;
  [[nodiscard]] bool is_rounded() const;
  /// Such as `cs16`, or `f32_be` for audio.
  [[nodiscard]] std::string name() const;

  /// Converts `rows` stored rows to the delivered format.
  void decode(const std::byte* stored, std::size_t rows, std::byte* delivered) const;
};

/// Reads a sample type in lower case: ours (`cu8`, `cs16`, `s16`), SigMF's (`ci16_le`, `rf32_be`) or UHD's
/// (`sc16`, `fc32`).
[[nodiscard]] std::optional<RowLayout> parse_sample_type(std::string_view name);

/// Tells `cu8`, `cs8`, `cs16` and `cf32` apart by the look of the first bytes. Empty if they fit none.
[[nodiscard]] std::optional<RowLayout> guess_sample_type(std::span<const std::byte> head);

}  // namespace sarlut::drivers
