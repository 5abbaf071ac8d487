#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace sarlut::beacon {

/// One bit (0 or 1) a byte, first sent first.
using Bits = std::vector<std::uint8_t>;

/// Four bits for each digit, of either case. Anything but a hex digit throws std::invalid_argument.
[[nodiscard]] Bits bits_from_hex(std::string_view hex);

/// Upper-case digits. Zeros are put in front to fill the first digit, so 202 bits give 51 digits.
[[nodiscard]] std::string hex_from_bits(std::span<const std::uint8_t> bits);

/// Bits `first` to `last` of a frame, numbered from 1 as in the standards.
struct BitRange {
  int first = 0;
  int last = 0;

  [[nodiscard]] constexpr int width() const { return last - first + 1; }
  /// The largest value, which is all ones.
  [[nodiscard]] constexpr std::uint64_t mask() const { return ~std::uint64_t{0} >> (64 - width()); }
};

[[nodiscard]] inline std::span<std::uint8_t> slice(Bits& frame, BitRange range) {
  return std::span(frame).subspan(range.first - 1, range.width());
}
[[nodiscard]] inline std::span<const std::uint8_t> slice(const Bits& frame, BitRange range) {
  return std::span(frame).subspan(range.first - 1, range.width());
}

/// At most 64 bits as a number, the first being the most significant.
[[nodiscard]] std::uint64_t read_bits(const Bits& frame, BitRange range);
void write_bits(Bits& frame, BitRange range, std::uint64_t value);

/// `107-132`, or `25` for one bit.
[[nodiscard]] std::string to_string(BitRange range);

}  // namespace sarlut::beacon
