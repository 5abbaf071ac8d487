#include "pipeline/output/report/plot.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "calibration/base/escape.hpp"

namespace sarlut::output {
namespace {

struct Tick {
  double value;
  std::string text;
};

std::vector<Tick> ticks_of(const Axis& axis, double wanted_count) {
  const double step = round_step((axis.high - axis.low) / wanted_count);
  std::vector<Tick> ticks;
  if (!std::isnormal(step)) {
    return ticks;
  }
  const int decimals = std::max(0, static_cast<int>(std::ceil(-std::log10(step) - 1e-9)));
  for (int count = 0; count <= wanted_count; ++count) {
    const double value = (std::ceil(axis.low / step) + count) * step;
    if (value <= axis.high) {
      ticks.push_back({value, fmt::format("{:.{}f}", value, decimals)});
    }
  }
  return ticks;
}

}  // namespace

Axis Axis::around(std::string label, const std::vector<double>& values, double least_span) {
  const double low = values.empty() ? 0.0 : *std::min_element(values.begin(), values.end());
  const double high = values.empty() ? 0.0 : *std::max_element(values.begin(), values.end());
  const double reach = std::max(1.14 * (high - low), least_span) / 2;
  return {std::move(label), (low + high) / 2 - reach, (low + high) / 2 + reach};
}

double round_step(double wanted) {
  const double power = std::pow(10.0, std::floor(std::log10(wanted)));
  for (const double factor : {1.0, 2.0, 5.0}) {
    if (factor * power >= wanted) {
      return factor * power;
    }
  }
  return 10.0 * power;
}

std::string svg_path_data(const std::vector<Pixel>& points, bool closed) {
  std::string data;
  for (const Pixel& point : points) {
    append_fixed(data += data.empty() ? 'M' : ' ', point.x, 1);
    append_fixed(data += ',', point.y, 1);
  }
  return closed && !data.empty() ? data + 'Z' : data;
}

std::string svg_path(std::string_view style, std::string_view data) {
  return fmt::format(R"(<path class="{}" d="{}"/>)", style, data);
}

std::string svg_circle(std::string_view style, Pixel centre, double radius, std::string_view tip) {
  return fmt::format(R"(<circle class="{}" cx="{:.1f}" cy="{:.1f}" r="{:.1f}"{})", style, centre.x, centre.y,
                     radius, tip.empty() ? "/>" : "><title>" + escape_markup(tip) + "</title></circle>");
}

std::string svg_text(std::string_view style, Pixel place, std::string_view text) {
  return fmt::format(R"(<text class="{}" x="{:.1f}" y="{:.1f}">{}</text>)", style, place.x, place.y,
                     escape_markup(text));
}

std::string svg_picture(std::string_view title, Pixel size, std::string_view content) {
  return fmt::format("<svg role=\"img\" aria-label=\"{0}\" width=\"{1}\" viewBox=\"0 0 {1} {2}\">{3}</svg>\n",
                     escape_markup(title), size.x, size.y, content);
}

Pixel Plot::at(double x_value, double y_value) const {
  return {size.x * (x_value - x.low) / (x.high - x.low), size.y * (y.high - y_value) / (y.high - y.low)};
}

std::string Plot::svg(std::string_view title, std::string_view content) const {
  constexpr double left = 64;
  constexpr double top = 22;
  std::string grid;
  std::string labels =
      svg_text("start", {0, -8}, y.label) + svg_text("middle", {size.x / 2, size.y + 32}, x.label);
  for (const Tick& tick : ticks_of(x, size.x / 42)) {
    const double place = at(tick.value, 0).x;
    grid += svg_path_data({{place, 0}, {place, size.y + 4}});
    labels += svg_text("middle", {place, size.y + 16}, tick.text);
  }
  for (const Tick& tick : ticks_of(y, size.y / 28)) {
    const double place = at(0, tick.value).y;
    grid += svg_path_data({{-4, place}, {size.x, place}});
    labels += svg_text("end", {-7, place + 4}, tick.text);
  }
  return svg_picture(
      title, {left + size.x + 16, top + size.y + 40},
      fmt::format(R"svg(<g transform="translate({0} {1})">{2}{3}<svg width="{4}" height="{5}">{6}</svg>)svg"
                  R"(<rect class="frame" width="{4}" height="{5}"/></g>)",
                  left, top, svg_path("grid", grid), labels, size.x, size.y, content));
}

}  // namespace sarlut::output
