#include "dsp/codes/bch.hpp"

#include <bit>
#include <stdexcept>
#include <string>

namespace sarlut::dsp {
namespace {

void require_bit_count(std::size_t given, std::size_t expected) {
  if (given != expected) {
    throw std::invalid_argument("the BCH code takes " + std::to_string(expected) + " bits, not " +
                                std::to_string(given));
  }
}

}  // namespace

const BchCode& BchCode::first_field() {
  static const BchCode code(82, 3, 0x26D9E3, 0x89);
  return code;
}

const BchCode& BchCode::second_field() {
  static const BchCode code(38, 2, 0x1539, 0x43);
  return code;
}

const BchCode& BchCode::second_generation() {
  static const BchCode code(250, 6, 0x1C7EB85DF3C97, 0x11D);
  return code;
}

BchCode::BchCode(std::size_t length, std::size_t correctable_errors, std::uint64_t generator,
                 unsigned field_polynomial)
    : length_(length),
      parity_bits_(std::bit_width(generator) - 1),
      correctable_errors_(correctable_errors),
      generator_(generator),
      powers_(std::bit_floor(field_polynomial) - 1),
      logarithms_(powers_.size() + 1) {
  unsigned element = 1;
  for (std::size_t power = 0; power < powers_.size(); ++power) {
    powers_[power] = element;
    logarithms_[element] = power;
    element <<= 1;
    if (element > powers_.size()) {
      element ^= field_polynomial;
    }
  }
}

std::uint64_t BchCode::parity(std::span<const std::uint8_t> data) const {
  require_bit_count(data.size(), data_bits());
  std::uint64_t remainder = 0;
  for (const std::uint64_t bit : data) {
    remainder = (remainder << 1) ^ (bit << parity_bits_);
    remainder ^= (remainder >> parity_bits_) * generator_;
  }
  return remainder;
}

void BchCode::encode(std::span<std::uint8_t> word) const {
  require_bit_count(word.size(), length_);
  const std::uint64_t remainder = parity(word.first(data_bits()));
  for (std::size_t power = 0; power < parity_bits_; ++power) {
    word[length_ - 1 - power] = (remainder >> power) & 1;
  }
}

unsigned BchCode::scale(unsigned value, std::size_t alpha_power) const {
  return value == 0 ? 0 : alpha_to(logarithms_[value] + alpha_power);
}

BchCode::Polynomial BchCode::syndromes(std::span<const std::uint8_t> word) const {
  Polynomial result(2 * correctable_errors_);
  for (std::size_t root = 1; root <= result.size(); ++root) {
    for (const std::uint8_t bit : word) {
      result[root - 1] = scale(result[root - 1], root) ^ bit;
    }
  }
  return result;
}

// Massey, "Shift-register synthesis and BCH decoding", IEEE Trans. IT-15, 1969. The result has one
// coefficient more than the errors that it stands for.
BchCode::Polynomial BchCode::error_locator(const Polynomial& syndromes) const {
  Polynomial locator(syndromes.size() + 1);
  locator[0] = 1;
  Polynomial correction = locator;
  std::size_t errors = 0;
  for (std::size_t step = 0; step < syndromes.size(); ++step) {
    correction.insert(correction.begin(), 0);
    unsigned discrepancy = 0;
    for (std::size_t i = 0; i <= errors; ++i) {
      discrepancy ^= locator[i] == 0 ? 0 : scale(syndromes[step - i], logarithms_[locator[i]]);
    }
    if (discrepancy == 0) {
      continue;
    }
    const bool longer = 2 * errors <= step;
    for (std::size_t i = 0; i < locator.size(); ++i) {
      const unsigned before = locator[i];
      locator[i] ^= scale(correction[i], logarithms_[discrepancy]);
      if (longer) {
        correction[i] = scale(before, powers_.size() - logarithms_[discrepancy]);
      }
    }
    errors = longer ? step + 1 - errors : errors;
  }
  locator.resize(errors + 1);
  return locator;
}

std::optional<std::vector<std::size_t>> BchCode::correct(std::span<std::uint8_t> word) const {
  require_bit_count(word.size(), length_);
  const Polynomial locator = error_locator(syndromes(word));
  const std::size_t errors = locator.size() - 1;
  if (errors > correctable_errors_) {
    return std::nullopt;
  }
  // Chien's search, over the bits that are sent: a root among the others is a failure.
  std::vector<std::size_t> indices;
  for (std::size_t index = 0; index < length_ && indices.size() < errors; ++index) {
    unsigned value = 0;
    for (const unsigned coefficient : locator) {
      value = scale(value, length_ - 1 - index) ^ coefficient;
    }
    if (value == 0) {
      indices.push_back(index);
    }
  }
  if (indices.size() != errors) {
    return std::nullopt;
  }
  for (const std::size_t index : indices) {
    word[index] ^= 1;
  }
  return indices;
}

}  // namespace sarlut::dsp
