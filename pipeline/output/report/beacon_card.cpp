#include "pipeline/output/report/beacon_card.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "calibration/base/escape.hpp"
#include "pipeline/output/report/meo_parts.hpp"
#include "pipeline/output/report/plot.hpp"
#include "pipeline/output/report/projection.hpp"

namespace sarlut::output {
namespace {

constexpr Pixel wide_plot{330, 170};
constexpr Pixel square_plot{170, 170};

double seconds_from_tca(const locate::DopplerDetails& doppler, UtcTime time) {
  return seconds_between(doppler.tca, time);
}

Axis time_axis(const locate::DopplerDetails& doppler) {
  std::vector<double> times{0.0};
  for (const locate::DopplerPoint& point : doppler.points) {
    times.push_back(seconds_from_tca(doppler, point.time));
  }
  return Axis::around("Seconds from the closest approach", times, 60.0);
}

std::string doppler_dot(const locate::DopplerPoint& point, Pixel place) {
  return svg_circle(point.used ? "point" : "outlier", place, 3,
                    fmt::format("{:+.2f} Hz{}", point.residual_hz, point.used ? "" : ", left out"));
}

std::string curve_plot(const locate::DopplerDetails& doppler) {
  const double sent_hz = doppler.frequency_hz.value_or(doppler.points.front().frequency_hz);
  std::vector<double> shifts_khz{0.0};
  for (const locate::DopplerPoint& point : doppler.points) {
    shifts_khz.push_back((point.frequency_hz - sent_hz) / 1e3);
  }
  const std::string label =
      doppler.frequency_hz ? fmt::format("kHz from {:.6f} MHz", sent_hz / 1e6) : "kHz from the first burst";
  const Plot plot{time_axis(doppler), Axis::around(label, shifts_khz, 1.0), wide_plot};
  const auto place = [&](const auto& point) {
    return plot.at(seconds_from_tca(doppler, point.time), (point.frequency_hz - sent_hz) / 1e3);
  };
  std::vector<Pixel> curve(doppler.curve.size());
  std::transform(doppler.curve.begin(), doppler.curve.end(), curve.begin(), place);
  std::string content = svg_path("curve", svg_path_data(curve));
  for (const locate::DopplerPoint& point : doppler.points) {
    content += doppler_dot(point, place(point));
  }
  return plot.svg("Doppler curve", content);
}

/// Scaled to the bursts that were used. An outlier beyond that sits on the edge.
std::string residual_plot(const locate::DopplerDetails& doppler) {
  double reach_hz = 0.1;
  for (const locate::DopplerPoint& point : doppler.points) {
    reach_hz = std::max(reach_hz, point.used ? 1.3 * std::abs(point.residual_hz) : 0.0);
  }
  const Plot plot{time_axis(doppler), {"Residual, Hz", -reach_hz, reach_hz}, wide_plot};
  std::string content = svg_path("curve", svg_path_data({plot.at(plot.x.low, 0), plot.at(plot.x.high, 0)}));
  for (const locate::DopplerPoint& point : doppler.points) {
    const double shown_hz = std::clamp(point.residual_hz, -0.96 * reach_hz, 0.96 * reach_hz);
    content += doppler_dot(point, plot.at(seconds_from_tca(doppler, point.time), shown_hz));
  }
  return plot.svg("Residuals", content);
}

std::string close_view(const std::vector<Mark>& marks) {
  const locate::Position& position = *marks.front().solved;
  const Projection projection({marks.front().point});
  const double reach_km = 1.2 * std::max(position.expected_error_km, 0.01);
  const Plot plot{
      {"km east of A", -reach_km, reach_km}, {"km north; 50 % and 95 %", -reach_km, reach_km}, square_plot};
  const auto place = [&](MapPoint point) {
    const Offset offset = projection.offset(point);
    return plot.at(offset.east_km, offset.north_km);
  };
  const Ring outline = ellipse_outline(position);
  std::vector<Pixel> ellipse(outline.size());
  std::transform(outline.begin(), outline.end(), ellipse.begin(), place);
  std::string content =
      svg_circle("bound", plot.at(0, 0), square_plot.x / 2 * position.expected_error_km / reach_km) +
      svg_path("ellipse A", svg_path_data(ellipse, true));
  for (const Mark& mark : marks) {
    content +=
        svg_circle("mark " + mark.kind, place(mark.point), mark.solved != nullptr ? 3 : 5, mark.name());
  }
  return plot.svg("Position A", content);
}

std::string doppler_caption(const locate::Location& location) {
  const locate::DopplerDetails& doppler = *location.doppler;
  return fmt::format("{}: {} used, cross-track angle {:.2f}°, drift {:+.2f} Hz/min, residual {:.2f} Hz.",
                     doppler.satellite, counted(location.bursts, "burst"), doppler.cross_track_deg,
                     doppler.drift_hz_per_min, doppler.residual_sigma_hz);
}

}  // namespace

std::string beacon_card(const BeaconEntry& beacon) {
  const auto& location = beacon.location;
  if (!location || location->positions.empty() ||
      (!location->arrival && (!location->doppler || location->doppler->points.empty()))) {
    return {};
  }
  const std::vector<Mark> marks = marks_of(beacon);
  std::string lines;
  for (const Mark& mark : marks) {
    lines +=
        fmt::format("<b class=\"key {0}\">{0}</b> {1}<br>\n", mark.kind, escape_markup(mark.description()));
  }
  lines += escape_markup(location->arrival ? arrival_caption(*location) : doppler_caption(*location));
  const std::string plots = location->arrival
                                ? arrival_plots(*location->arrival)
                                : curve_plot(*location->doppler) + residual_plot(*location->doppler);
  return fmt::format("<section class=\"card\" id=\"{0}\"><h3>{0}</h3>\n<p>{1}</p>\n{2}{3}</section>\n",
                     escape_markup(beacon.hex_id), lines, plots, close_view(marks));
}

}  // namespace sarlut::output
