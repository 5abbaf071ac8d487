#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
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

/// Of values that are not negative, whose bits are then in their order. So the loop can use vectors.
[[nodiscard]] inline float greatest_power(std::span<const float> powers) {
  std::uint32_t greatest = 0;
  for (const float power : powers) {
    greatest = std::max(greatest, std::bit_cast<std::uint32_t>(power));
  }
  return std::bit_cast<float>(greatest);
}

/// Of an even count, the upper of the middle two.
[[nodiscard]] inline float median(std::span<float> values) { return ranked(values, values.size() / 2); }

}  // namespace sarlut::dsp
