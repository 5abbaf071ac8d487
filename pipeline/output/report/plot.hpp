#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace sarlut::output {

struct Pixel {
  double x = 0.0;
  double y = 0.0;
};

struct Axis {
  std::string label;
  double low = 0.0;
  double high = 1.0;

  /// Reaches a little beyond the values, and spans at least `least_span`.
  static Axis around(std::string label, const std::vector<double>& values, double least_span);
};

/// The least of 1, 2 or 5 times a power of ten that is not below `wanted`.
[[nodiscard]] double round_step(double wanted);

// Elements of SVG. `style` is a class of style.css, and `tip` is plain text that shows under the pointer.
[[nodiscard]] std::string svg_path_data(const std::vector<Pixel>& points, bool closed = false);
[[nodiscard]] std::string svg_path(std::string_view style, std::string_view data);
[[nodiscard]] std::string svg_circle(std::string_view style, Pixel centre, double radius,
                                     std::string_view tip = {});
[[nodiscard]] std::string svg_text(std::string_view style, Pixel place, std::string_view text);
[[nodiscard]] std::string svg_picture(std::string_view title, Pixel size, std::string_view content);

/// Two labelled axes around an area of `size` pixels.
struct Plot {
  Axis x;
  Axis y;
  Pixel size;

  [[nodiscard]] Pixel at(double x_value, double y_value) const;
  /// The whole picture. `content` is cut to the area.
  [[nodiscard]] std::string svg(std::string_view title, std::string_view content) const;
};

}  // namespace sarlut::output
