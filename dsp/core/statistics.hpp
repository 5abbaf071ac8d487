#pragma once

#include <algorithm>
#include <span>

namespace sarlut::dsp {

/// The value that would stand at `rank`, from 0, if `values` were sorted. Reorders them; zero if none.
[[nodiscard]] inline float ranked(std::span<float> values, std::size_t rank) {
  if (values.empty()) {
    return 0.0F;
  }
  std::ranges::nth_element(values, values.begin() + static_cast<std::ptrdiff_t>(rank));
  return values[rank];
}

[[nodiscard]] inline float quantile(std::span<float> values, double share) {
  return ranked(values, static_cast<std::size_t>(share * static_cast<double>(std::ssize(values) - 1)));
}

/// Of an even count, the upper of the middle two.
[[nodiscard]] inline float median(std::span<float> values) { return ranked(values, values.size() / 2); }

}  // namespace sarlut::dsp
