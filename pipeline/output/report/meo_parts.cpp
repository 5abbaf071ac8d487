#include "pipeline/output/report/meo_parts.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "calibration/base/escape.hpp"
#include "calibration/orbits/satellites/satellites.hpp"
#include "pipeline/output/report/plot.hpp"

namespace sarlut::output {
namespace {

constexpr Pixel meo_wide_plot{420, 170};
constexpr Pixel meo_square_plot{170, 170};
constexpr double degree = std::numbers::pi / 180.0;

std::string satellite_dot(const locate::SatelliteView& view, Pixel place) {
  return svg_circle(
      view.used ? "point" : "outlier", place, 3,
      fmt::format("{}, {:.0f}° up: {:+.1f} µs, {:+.3f} Hz{}", view.satellite, view.elevation_deg,
                  1e6 * view.time_residual_s, view.frequency_residual_hz, view.used ? "" : ", left out"));
}

std::string sky_plot(const std::vector<locate::SatelliteView>& views) {
  const Plot plot{{"Degrees east of the zenith", -95, 95}, {"Degrees north", -95, 95}, meo_square_plot};
  std::string content = svg_circle("frame", plot.at(0, 0), meo_square_plot.x / 2 * 90 / 95);
  for (const locate::SatelliteView& view : views) {
    const double down_deg = 90.0 - view.elevation_deg;
    content += satellite_dot(view, plot.at(down_deg * std::sin(view.azimuth_deg * degree),
                                           down_deg * std::cos(view.azimuth_deg * degree)));
  }
  return plot.svg("The satellites in the beacon's sky", content);
}

/// Scaled to the bursts that were used. An outlier beyond that sits on the edge.
std::string arrival_residual_plot(const std::vector<locate::SatelliteView>& views) {
  double reach_us = 1.0;
  double reach_hz = 0.05;
  for (const locate::SatelliteView& view : views) {
    reach_us = std::max(reach_us, view.used ? 1.3e6 * std::abs(view.time_residual_s) : 0.0);
    reach_hz = std::max(reach_hz, view.used ? 1.3 * std::abs(view.frequency_residual_hz) : 0.0);
  }
  const Plot plot{
      {"Residual of the last burst, µs", -reach_us, reach_us}, {"Hz", -reach_hz, reach_hz}, meo_wide_plot};
  std::string content;
  for (const locate::SatelliteView& view : views) {
    content += satellite_dot(
        view, plot.at(std::clamp(1e6 * view.time_residual_s, -0.96 * reach_us, 0.96 * reach_us),
                      std::clamp(view.frequency_residual_hz, -0.96 * reach_hz, 0.96 * reach_hz)));
  }
  return plot.svg("Residuals", content);
}

std::string meo_channel_row(const alerts::MeoChannelStatus& channel) {
  const auto& now = channel.now;
  std::string row = "<tr>";
  for (const std::string& cell :
       {channel.name, channel.norad_id ? calibration::satellite_label(*channel.norad_id) : "",
        name_of(channel.state), std::to_string(channel.bursts), std::to_string(channel.rejected_bursts),
        now ? fmt::format("{:+.1f} ± {:.1f}", 1e6 * now->delay_s, 1e6 * now->delay_sigma_s) : "",
        now ? fmt::format("{:+.2f} ± {:.2f}", now->frequency_hz, now->frequency_sigma_hz) : "",
        channel.cause}) {
    row += "<td>" + escape_markup(cell) + "</td>";
  }
  return row + "</tr>\n";
}

std::string reference_plot(const std::vector<alerts::ReferenceCheck>& checks) {
  const auto minutes = [&](const auto& check) {
    return seconds_between(checks.front().time, check.time) / 60;
  };
  std::vector<double> times;
  double highest_km = 0.1;
  for (const alerts::ReferenceCheck& check : checks) {
    times.push_back(minutes(check));
    highest_km = std::max(highest_km, 1.2 * check.error_km);
  }
  const Plot plot{
      Axis::around(fmt::format("Minutes from {:.19}Z", format_utc(checks.front().time)), times, 1.0),
      {"Error of a reference beacon, km", 0.0, highest_km},
      meo_wide_plot};
  std::string content;
  for (const alerts::ReferenceCheck& check : checks) {
    content += svg_circle(check.error_km <= check.expected_error_km ? "point" : "outlier",
                          plot.at(minutes(check), check.error_km), 3,
                          fmt::format("{}: {:.2f} km, stated {:.2f} km", check.hex_id, check.error_km,
                                      check.expected_error_km));
  }
  return plot.svg("Errors of the reference beacons", content);
}

}  // namespace

std::string arrival_caption(const locate::Location& location) {
  const locate::ArrivalDetails& arrival = *location.arrival;
  const double course_deg = std::atan2(arrival.east_m_per_s, arrival.north_m_per_s) / degree;
  return fmt::format("{} in {}, sent on {:.6f} MHz; {}.", counted(location.bursts, "transmission"),
                     counted(arrival.packets, "burst"), arrival.frequency_hz / 1e6,
                     arrival.moving_probability > 0.5
                         ? fmt::format("moving at {:.1f} m/s towards {:.0f}°",
                                       std::hypot(arrival.east_m_per_s, arrival.north_m_per_s),
                                       std::fmod(course_deg + 360, 360))
                         : "no motion shows");
}

std::string arrival_plots(const locate::ArrivalDetails& arrival) {
  return sky_plot(arrival.views) + arrival_residual_plot(arrival.views);
}

std::string meo_channels_html(const alerts::MeoStatus& status) {
  if (status.channels.empty()) {
    return {};
  }
  std::string html =
      "<div class=\"table\"><table>\n<tr><th>Channel</th><th>Satellite</th><th>State</th><th>Bursts</th>"
      "<th>Outliers</th><th>Delay, µs</th><th>Frequency, Hz</th><th>Left out as</th></tr>\n";
  for (const alerts::MeoChannelStatus& channel : status.channels) {
    html += meo_channel_row(channel);
  }
  html += "</table></div>\n";
  if (!status.median_error_km || !status.error_95_km) {
    return html + "<p>No reference beacon has checked the positions.</p>\n";
  }
  return html + fmt::format(
                    "<figure>{}<figcaption>Reference beacons, each located from one transmission before that "
                    "calibrated anything: half within {:.2f} km, 95 % within {:.2f} km. A ring is beyond "
                    "its stated error.</figcaption></figure>\n",
                    reference_plot(status.checks), *status.median_error_km, *status.error_95_km);
}

}  // namespace sarlut::output
