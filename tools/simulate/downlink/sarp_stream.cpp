#include "tools/simulate/downlink/sarp_stream.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace sarlut::simulate {
namespace {

constexpr double sarp_frame_s = 0.25;
constexpr std::uint32_t sarp_first_word = 0xD60000;
constexpr SarpWords housekeeping_words{sarp_first_word, 0, 0xCE3E00};

std::uint32_t with_even_parity(std::int64_t number) {
  const auto bits = static_cast<std::uint32_t>(number & 0x7FFFFF);
  return bits << 1U | (std::popcount(bits) & 1U);
}

}  // namespace

SarpWords sarp_words(const beacon::Burst& burst, bool most_recent) {
  constexpr std::array steps_dbhz{33.55, 36.15, 39.3, 43.15, 47.65, 52.8, 58.8};
  const beacon::SarpOrigin& origin = burst.sarp.value();
  const auto strength = static_cast<std::uint32_t>(
      std::ranges::lower_bound(steps_dbhz, burst.cn0_dbhz.value()) - steps_dbhz.begin());
  const auto level =
      static_cast<std::uint32_t>(std::clamp(std::lround((origin.level_dbm + 140.0) / 0.55), 0L, 63L));
  SarpWords words{sarp_first_word | strength << 9U | 0x100U | (most_recent ? 0x80U : 0U) |
                      (origin.playback ? 0U : 0x40U) | level,
                  with_even_parity(origin.time_code)};
  for (std::size_t word = 0; word < 5; ++word) {
    words.at(2 + word) = std::stoul(burst.message.substr(6 * word, 6), nullptr, 16);
  }
  words[7] =
      with_even_parity(std::llround((burst.frequency_hz.value() - calibration::band_center_hz) / 0.015));
  if (burst.message.front() < '8') {
    words[6] = words[7];
    words[7] = 1;
  }
  return words;
}

SarpStream::SarpStream(std::span<const beacon::Burst> stored, UtcTime start,
                       std::span<const Interval> intervals) {
  constexpr double delay_s = 0.35;  // The rest of the burst, and a little work.
  std::size_t known = 0;
  std::size_t played = 0;  // The records from here on have been played in this round.
  const auto is_ready = [&](double time_s) {
    return known < stored.size() && seconds_between(start, stored[known].time) + delay_s <= time_s;
  };
  const auto next_words = [&](double time_s) {
    if (is_ready(time_s)) {
      beacon::Burst fresh = stored[known++];
      fresh.sarp.value().playback = false;
      return sarp_words(fresh);
    }
    if (played == 0 || known - played >= memory_records) {
      played = known;
      return housekeeping_words;
    }
    --played;
    return sarp_words(stored[played], played + 1 == known);
  };
  for (const Interval& interval : intervals) {
    while (is_ready(interval.from_s)) {
      ++known;
    }
    played = known - known / 3;  // A recording begins in the middle of a round.
    for (auto frame = static_cast<std::uint64_t>(interval.from_s / sarp_frame_s);
         frame * sarp_frame_s <= interval.until_s; ++frame) {
      double time_s = frame * sarp_frame_s + 0.01;
      for (SarpWords& words : frames_[frame]) {
        words = next_words(time_s);
        time_s += 0.08;
      }
    }
  }
}

bool SarpStream::bit(std::uint64_t index) const {
  const auto frame = frames_.find(index / 600);
  const std::size_t word = index % 600 / 24;
  if (frame == frames_.end()) {
    return false;
  }
  const std::uint32_t bits = word == 0 ? 0x42BB1F : frame->second.at((word - 1) / 8).at((word - 1) % 8);
  return ((bits >> (23 - index % 24)) & 1U) != 0;
}

}  // namespace sarlut::simulate
