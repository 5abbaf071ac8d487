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

/// Reads the 192 bits in which a SARP-3 processor tells of one burst, given as ln P(1)/P(0). The caller adds
/// the time and the channel.
///
/// Empty for housekeeping, for another processor's layout, for a message beyond its code, and wherever the
/// time or the frequency, which have only a parity bit, could be wrong once in a million times.
[[nodiscard]] std::optional<Burst> read_sarp_record(std::span<const float> llrs);

/// Whether the record tells of the processor itself, and not of a burst.
[[nodiscard]] bool is_sarp_housekeeping(std::span<const float> llrs);

}  // namespace sarlut::beacon
