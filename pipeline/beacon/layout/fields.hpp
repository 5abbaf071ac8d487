#pragma once

#include <initializer_list>

#include "pipeline/beacon/layout/layout.hpp"

// The kinds of field that messages are made of.
namespace sarlut::beacon::layout {

/// The same field, but `fallback` is written where no value is given.
[[nodiscard]] Layout or_else(const Layout& field, Value fallback);

[[nodiscard]] Layout fixed(BitRange bits, std::uint64_t code);
[[nodiscard]] Layout flag(const char* name, int bit, bool fallback = false);

/// A whole number: `origin + step * code`.
struct Scale {
  double origin = 0.0;
  double step = 1.0;
  std::optional<std::uint64_t> last_code;  ///< By default, the last that the field has room for.
  bool unknown = false;                    ///< All ones means "unknown", which is then the fallback.
  bool measured = false;  ///< A value off the scale is moved to the nearest step, not refused.
};
[[nodiscard]] Layout number(const char* name, BitRange bits, Scale scale = {});

/// Bits without structure, in hex. They fall back to zeros.
[[nodiscard]] Layout raw(const char* name, BitRange bits);
[[nodiscard]] Layout aircraft_address(int first_bit);

struct Word {
  std::uint64_t code;
  const char* text;
};
/// The first word is the fallback. Other codes are spare.
[[nodiscard]] Layout choice(const char* name, BitRange bits, std::initializer_list<Word> words);

// Choices that both generations have.
[[nodiscard]] Layout activation(BitRange bits);
[[nodiscard]] Layout rls_accepts(int first_bit);
[[nodiscard]] Layout rls_provider(BitRange bits);

/// Code n means up to and including `limits[n]`, the next one means more if `open_ended`, and all ones means
/// unknown. It reads as `<=400`, `400-800` or `>10000`, and is written from that or from a number.
[[nodiscard]] Layout bands(const char* name, BitRange bits, const std::vector<int>& limits, bool open_ended);

/// `count` decimal digits as one binary number, with a code for "none" that is the fallback.
[[nodiscard]] Layout digits(const char* name, BitRange bits, int count, std::uint64_t none);

/// A first-generation MMSI, whose first three digits are the country code and are not sent again.
[[nodiscard]] Layout binary_mmsi(BitRange bits);
[[nodiscard]] Layout baudot_mmsi(BitRange bits);
[[nodiscard]] bool is_baudot_mmsi(std::uint64_t code);
inline constexpr BitRange first_generation_country{27, 36};

enum class Padding { left, right };
/// Modified Baudot, six bits a character. The last `decimal_count` characters are four-bit digits instead.
[[nodiscard]] Layout text(const char* name, BitRange bits, Padding padding, int decimal_count = 0);
/// Three letters of five or six bits each.
[[nodiscard]] Layout letters(const char* name, BitRange bits);

/// Latitude, then longitude. Each is a hemisphere bit, 7 or 8 bits of degrees, and a fraction.
struct Grid {
  int first_bit = 0;
  int fraction_bits = 0;
  int steps_per_degree = 1;
  std::uint64_t no_position = 0;

  [[nodiscard]] constexpr BitRange bits() const { return {first_bit, first_bit + 16 + 2 * fraction_bits}; }
  [[nodiscard]] constexpr Pattern empty() const { return {bits(), no_position}; }
};
[[nodiscard]] Layout position(Grid grid);
[[nodiscard]] Layout coarse_position(Grid grid);
/// What refines a coarse position on `grid`. Each axis is a sign, minutes, and seconds in fours.
[[nodiscard]] Layout position_offset(BitRange bits, int last_minute, Grid grid);

/// Empty where the sum is off the globe.
[[nodiscard]] std::optional<EncodedPosition> refined(const EncodedPosition& coarse,
                                                     const EncodedPosition& offset);

}  // namespace sarlut::beacon::layout
