#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

namespace sarlut::dsp {

/// A shortened, systematic, narrow-sense binary BCH code. A word is one bit (0 or 1) a byte, first sent
/// first: the data, then the parity. A span of the wrong size throws std::invalid_argument.
/// Immutable, so any thread may use it.
class BchCode {
 public:
  /// BCH(82,61): bits 25-106 of a first-generation message (C/S T.001 Annex B).
  static const BchCode& first_field();
  /// BCH(38,26): bits 107-144 of a first-generation message.
  static const BchCode& second_field();
  /// BCH(250,202): a second-generation message (C/S T.018 Appendix B).
  static const BchCode& second_generation();

  [[nodiscard]] std::size_t length() const { return length_; }
  [[nodiscard]] std::size_t data_bits() const { return length_ - parity_bits_; }
  [[nodiscard]] std::size_t parity_bits() const { return parity_bits_; }
  [[nodiscard]] std::size_t correctable_errors() const { return correctable_errors_; }

  /// The parity of `data`, with its last-sent bit in bit 0.
  [[nodiscard]] std::uint64_t parity(std::span<const std::uint8_t> data) const;

  /// Overwrites the end of `word` with the parity of its start.
  void encode(std::span<std::uint8_t> word) const;

  /// Corrects `word` and returns the indices that changed, in ascending order. Empty, with `word` untouched,
  /// when no codeword is within `correctable_errors()`.
  std::optional<std::vector<std::size_t>> correct(std::span<std::uint8_t> word) const;

 private:
  using Polynomial = std::vector<unsigned>;  ///< Over the field, lowest power first.

  BchCode(std::size_t length, std::size_t correctable_errors, std::uint64_t generator,
          unsigned field_polynomial);

  [[nodiscard]] unsigned alpha_to(std::size_t power) const { return powers_[power % powers_.size()]; }
  [[nodiscard]] unsigned scale(unsigned value, std::size_t alpha_power) const;
  [[nodiscard]] Polynomial syndromes(std::span<const std::uint8_t> word) const;
  [[nodiscard]] Polynomial error_locator(const Polynomial& syndromes) const;

  std::size_t length_;
  std::size_t parity_bits_;
  std::size_t correctable_errors_;
  std::uint64_t generator_;
  std::vector<unsigned> powers_;
  std::vector<std::size_t> logarithms_;
};

}  // namespace sarlut::dsp
