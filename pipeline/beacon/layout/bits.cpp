#include "pipeline/beacon/layout/bits.hpp"

#include <charconv>
#include <stdexcept>

namespace sarlut::beacon {

Bits bits_from_hex(std::string_view hex) {
  Bits bits(4 * hex.size());
  int first = 1;
  for (const char& digit : hex) {
    unsigned value = 0;
    if (std::from_chars(&digit, &digit + 1, value, 16).ec != std::errc{}) {
      throw std::invalid_argument("expected hex digits");
    }
    write_bits(bits, {first, first + 3}, value);
    first += 4;
  }
  return bits;
}

std::string hex_from_bits(std::span<const std::uint8_t> bits) {
  std::string hex;
  unsigned digit = 0;
  std::size_t left = bits.size();
  for (const std::uint8_t bit : bits) {
    digit = digit << 1 | bit;
    if (--left % 4 == 0) {
      hex += "0123456789ABCDEF"[digit & 15];
    }
  }
  return hex;
}

std::uint64_t read_bits(const Bits& frame, BitRange range) {
  std::uint64_t value = 0;
  for (const std::uint8_t bit : slice(frame, range)) {
    value = value << 1 | bit;
  }
  return value;
}

void write_bits(Bits& frame, BitRange range, std::uint64_t value) {
  for (int bit = range.last; bit >= range.first; --bit) {
    frame[bit - 1] = value & 1;
    value >>= 1;
  }
}

std::string to_string(BitRange range) {
  return std::to_string(range.first) + (range.width() == 1 ? "" : "-" + std::to_string(range.last));
}

}  // namespace sarlut::beacon
