#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <span>

#include "pipeline/beacon/burst.hpp"
#include "tools/simulate/world/beacons.hpp"

namespace sarlut::simulate {

using SarpWords = std::array<std::uint32_t, 8>;

/// The SARP-3 record of a burst whose `sarp` is set.
[[nodiscard]] SarpWords sarp_words(const beacon::Burst& burst, bool most_recent = false);

/// What a satellite's processor sends down: its memory, newest first and over and over, and each new burst
/// as soon as that has ended.
class SarpStream {
 public:
  static constexpr std::size_t memory_records = 2048;

  /// `stored` is in order of time, each with `sarp` set. Frames are made for the intervals, counted from
  /// `start`.
  SarpStream(std::span<const beacon::Burst> stored, UtcTime start, std::span<const Interval> intervals);

  /// Bit 0 reaches the station at `start`.
  [[nodiscard]] bool bit(std::uint64_t index) const;

 private:
  std::map<std::uint64_t, std::array<SarpWords, 3>> frames_;
};

}  // namespace sarlut::simulate
