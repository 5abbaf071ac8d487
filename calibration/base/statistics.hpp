#pragma once

#include <algorithm>
#include <functional>
#include <vector>

namespace sarlut {

/// Of what `value_of` gives for each item; for an even count, the upper of the two in the middle. There must
/// be at least one item.
template <typename Items, typename Projection = std::identity>
[[nodiscard]] double median(const Items& items, Projection value_of = {}) {
  std::vector<double> values;
  for (const auto& item : items) {
    values.push_back(std::invoke(value_of, item));
  }
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

}  // namespace sarlut
