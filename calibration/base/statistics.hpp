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

/// The least-squares line through points (x, y).
struct LineFit {
  explicit LineFit(const std::vector<std::pair<double, double>>& points) {
    for (const auto& [x, y] : points) {
      mean_x += x / static_cast<double>(points.size());
      mean_y += y / static_cast<double>(points.size());
    }
    double products = 0.0;
    for (const auto& [x, y] : points) {
      x_squares += (x - mean_x) * (x - mean_x);
      products += (x - mean_x) * (y - mean_y);
      residual_squares += (y - mean_y) * (y - mean_y);
    }
    slope = products / x_squares;
    residual_squares = std::max(residual_squares - slope * products, 0.0);
  }

  double mean_x = 0.0;
  double mean_y = 0.0;
  double x_squares = 1e-6;  ///< About the mean. Never zero, so that points with one x have a slope too.
  double slope = 0.0;
  double residual_squares = 0.0;
};

}  // namespace sarlut
