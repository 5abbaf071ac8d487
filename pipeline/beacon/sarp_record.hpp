#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "pipeline/beacon/burst.hpp"

namespace sarlut::beacon {

inline constexpr double sarp_nominal_oscillator_hz = 10e6;
inline constexpr double sarp_cycles_per_count = 200'000.0;
inline constexpr std::int64_t sarp_time_codes = 1 << 23;

/// What a satellite's SARP-3 processor tells of one burst.
struct SarpRecord {
  /// With `sarp` set. The time is that of the record's arrival, and the frequency is for the nominal
  /// oscillator.
  Burst burst;
  int first_field_errors = 0;  ///< From 2 on, another transmission must bear the field out.
  /// The whole message, where its second field had two errors. It holds if another transmission agrees.
  std::string unconfirmed_message;
};

/// Reads the 192 bits of a record, given as ln P(1)/P(0).
///
/// Empty for housekeeping, for another processor's layout, for a message beyond its code, and wherever the
/// time or the frequency, which have only a parity bit, could be wrong once in a million times.
[[nodiscard]] std::optional<SarpRecord> read_sarp_record(std::span<const float> llrs);

/// Whether the record tells of the processor itself, and not of a burst.
[[nodiscard]] bool is_sarp_housekeeping(std::span<const float> llrs);

}  // namespace sarlut::beacon
