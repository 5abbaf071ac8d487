#pragma once

#include <string>
#include <string_view>

#include "pipeline/beacon/layout/bits.hpp"

namespace sarlut::beacon {

inline constexpr BitRange sync_bits{1, 24};
inline constexpr BitRange first_field_bits{25, 106};
inline constexpr BitRange second_field_bits{107, 144};
inline constexpr BitRange short_message_padding{113, 144};
inline constexpr BitRange identity_bits{26, 85};
inline constexpr BitRange second_generation_data{1, 202};
inline constexpr BitRange second_generation_word{1, 250};
inline constexpr std::uint64_t normal_sync = 0xFFFE2F;
inline constexpr std::uint64_t self_test_sync = 0xFFFED0;

/// Room for every bit of a burst, so that bit n of the standard is at index n - 1.
struct Frame {
  explicit Frame(int beacon_generation);

  /// From 30 or 51 digits, as in Burst. Anything else throws std::invalid_argument.
  static Frame of_message(std::string_view message);

  /// Copies `source` to bit `first` and on.
  void place(int first, std::span<const std::uint8_t> source);
  void set_parity();

  /// First generation only: the format flag is set.
  [[nodiscard]] bool is_long() const;
  [[nodiscard]] bool is_orbitography() const;
  /// Bits 113-144 are what ground stations put in place of a lost second field.
  [[nodiscard]] bool has_filler() const;

  /// As in Burst.
  [[nodiscard]] std::string message() const;
  /// What is sent: 112, 144 or 250 bits.
  [[nodiscard]] Bits sent(bool self_test) const;
  /// The same in 28, 36 or 63 digits. The last form starts with the self-test bit of C/S T.018 Appendix E.
  [[nodiscard]] std::string sent_hex(bool self_test) const;

  int generation;
  Bits bits;
};

}  // namespace sarlut::beacon
