#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "dsp/core/samples.hpp"

namespace sarlut::dsp {

/// Writes a signal's samples from index `first` on, with zeros where it has none.
using SampleReader = std::function<void(std::int64_t first, std::span<Sample> samples)>;

/// The samples must outlive it.
[[nodiscard]] inline SampleReader reader_of(std::span<const Sample> signal) {
  return [signal](std::int64_t first, std::span<Sample> samples) {
    const auto begin = std::clamp<std::int64_t>(-first, 0, std::ssize(samples));
    const auto end = std::clamp<std::int64_t>(std::ssize(signal) - first, begin, std::ssize(samples));
    std::ranges::fill(samples.first(begin), Sample());
    std::ranges::fill(samples.subspan(end), Sample());
    if (begin < end) {
      std::copy_n(&signal[first + begin], end - begin, &samples[begin]);
    }
  };
}

/// Some of a signal's samples.
struct SampleStretch {
  std::int64_t first = 0;
  std::vector<Sample> samples;
};

}  // namespace sarlut::dsp
