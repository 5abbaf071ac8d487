#include "pipeline/beacon_check/page.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "calibration/base/escape.hpp"
#include "embedded/check_base_style.hpp"
#include "embedded/check_style.hpp"
#include "embedded/check_template.hpp"
#include "pipeline/beacon_check/first_generation.hpp"
#include "pipeline/beacon_check/second_generation.hpp"
#include "pipeline/beacon_check/wording.hpp"
#include "pipeline/output/report/plot.hpp"

namespace sarlut::beacon_check {
namespace {

using output::Plot;

/// The points are multiplied by `scale`, to the units of the axes.
std::string plot_line(const Plot& plot, std::string_view style, const std::vector<Point>& points,
                      Point scale = {1.0, 1.0}) {
  std::vector<output::Pixel> pixels;
  pixels.reserve(points.size());
  for (const Point& point : points) {
    pixels.push_back(plot.at(point.x * scale.x, point.y * scale.y));
  }
  return output::svg_path(style, output::svg_path_data(pixels));
}

std::string deviation_limits(const Plot& plot) {
  std::string lines;
  for (const double limit_rad : {-1.2, -1.0, 1.0, 1.2}) {
    lines += plot_line(plot, "bound", {{plot.x.low, limit_rad}, {plot.x.high, limit_rad}});
  }
  return lines;
}

std::string plot_figure(const Plot& plot, std::string_view title, std::string_view caption,
                        const std::string& content) {
  return fmt::format("<figure>{}<figcaption>{}: {}</figcaption></figure>\n", plot.svg(title, content), title,
                     caption);
}

std::string biphase_figures(const BurstPlots& plots) {
  const Plot phase{{"ms from the first bit", -5, 60}, {"rad", -1.7, 1.7}, {400, 130}};
  const Plot edges{{"µs from the bit clock", -500, 500}, {"rad", -1.7, 1.7}, {210, 130}};
  return plot_figure(phase, "Phase", "the end of the plain carrier, and the sync. Limits are dashed.",
                     plot_line(phase, "trace", plots.phase, {1e3, 1.0}) + deviation_limits(phase)) +
         plot_figure(edges, "Edges", "the mean of all, rising and falling.",
                     plot_line(edges, "trace", plots.rising, {1e6, 1.0}) +
                         plot_line(edges, "trace second", plots.falling, {1e6, 1.0}) +
                         deviation_limits(edges));
}

std::string spread_figures(const BurstPlots& plots) {
  double reach = 2.0 * most_error_vector;
  for (const Point& error : plots.symbol_errors) {
    reach = std::max({reach, 1.1 * std::abs(error.x), 1.1 * std::abs(error.y)});
  }
  const Plot phase{{"ms from the first chip", 0, 1000}, {"rad", -reach, reach}, {440, 170}};
  const Plot errors{
      {"amplitude, %", -100 * reach, 100 * reach}, {"phase, %", -100 * reach, 100 * reach}, {170, 170}};
  std::string dots =
      output::svg_circle("bound", errors.at(0, 0), most_error_vector / reach * errors.size.x / 2);
  for (const Point& error : plots.symbol_errors) {
    dots += output::svg_circle("point", errors.at(100 * error.x, 100 * error.y), 1.2);
  }
  return plot_figure(phase, "Phase", "each symbol's error, with the noise.",
                     plot_line(phase, "trace", plots.phase, {1e3, 1.0})) +
         plot_figure(errors, "Error vectors", "the ring limits their RMS.", dots);
}

std::string spectrum_figure(const CheckedBurst& burst) {
  const BurstPlots& plots = burst.plots;
  const double reach_hz = std::max(-plots.spectrum.front().x, plots.spectrum.back().x);
  const double floor_db = std::clamp(std::ranges::min(plots.spectrum, {}, &Point::y).y - 5.0, -90.0, -50.0);
  const Plot plot{
      {"kHz from the carrier", -reach_hz / 1e3, reach_hz / 1e3}, {"dBc in 100 Hz", floor_db, 0}, {690, 150}};
  std::string content = plot_line(plot, "trace noise", plots.noise, {1e-3, 1.0}) +
                        plot_line(plot, "trace", plots.spectrum, {1e-3, 1.0});
  if (burst.decoded.frame.generation == 2) {
    return plot_figure(plot, "Spectrum", "the burst, over the radio's noise in grey.", content);
  }
  std::vector<Point> mask{{spectral_mask.front().from_hz, 0.0}};
  for (const MaskStep& step : spectral_mask) {
    mask.insert(mask.end(), {{step.from_hz, mask.back().y}, {step.from_hz, step.most_dbc}});
  }
  mask.push_back({mask_reach_hz, mask.back().y});
  content += plot_line(plot, "bound", mask, {1e-3, 1.0}) + plot_line(plot, "bound", mask, {-1e-3, 1.0});
  return plot_figure(plot, "Spectrum",
                     "the message, with the mask dashed. The checks take off the radio's noise, in grey.",
                     content);
}

std::string burst_figures(const CheckedBurst& burst) {
  if (burst.plots.spectrum.empty()) {
    return "<p>FM audio shows neither the phase nor the spectrum. Record I/Q samples to see them.</p>\n";
  }
  return (burst.decoded.frame.generation == 1 ? biphase_figures(burst.plots) : spread_figures(burst.plots)) +
         spectrum_figure(burst);
}

std::string_view verdict_style(std::optional<bool> pass) {
  if (!pass) {
    return "open";
  }
  return *pass ? "pass" : "fail";
}

std::string checks_html(const CheckedBurst& burst) {
  const std::vector<CheckCells> rows = check_table(burst);
  std::string html = "<table>\n";
  for (const CheckCells& row : rows) {
    const auto check = std::ranges::find(burst.checks, row.front(), &Check::label);
    const bool is_heading = check == burst.checks.end();
    html += fmt::format("<tr class=\"{}\">", is_heading ? "" : verdict_style(check->pass));
    for (const std::string& cell : row) {
      html += fmt::format("<{0}>{1}</{0}>", is_heading ? "th" : "td", escape_markup(cell));
    }
    html += "</tr>\n";
  }
  return html + "</table>\n";
}

}  // namespace

void ReportPage::add(const CheckedBurst& burst) {
  auto beacon = std::ranges::find(beacons_, burst.decoded.identity.hex_id,
                                  [](const Beacon& one) { return one.shown.decoded.identity.hex_id; });
  if (beacon == beacons_.end() && beacons_.size() == most_beacons) {
    full_ = true;
    return;
  }
  if (beacon == beacons_.end()) {
    beacon = beacons_.insert(beacon, {burst});
  }
  const auto rank = [](const CheckedBurst& one) {
    const auto with = [&](bool pass) {
      return std::ranges::count(one.checks, std::optional(pass), &Check::pass);
    };
    return std::pair(with(false), with(true));
  };
  if (rank(burst) > rank(beacon->shown)) {
    beacon->shown = burst;
  }
  ++beacon->bursts;
  beacon->failed += burst.pass() == false ? 1 : 0;
}

std::string ReportPage::html(const std::string& source, const Settings& settings) const {
  const std::string clock =
      settings.clock_error_ppm
          ? fmt::format("The radio's clock was stated to be right to {:g} ppm.", *settings.clock_error_ppm)
          : "The accuracy of the radio's clock was not stated.";
  const std::string footer = fmt::format(
      "<footer><b>This is no type approval,</b> and no certificate that the beacon will work. Power, "
      "antenna, battery, "
      "homing signal and behaviour with temperature were not measured. ± is the range that holds the true "
      "value 95 times "
      "in 100, and a verdict is given only where all of it lies on one side of the limit. {} sarlut "
      "{}.</footer>\n",
      clock, SARLUT_VERSION);
  std::string body;
  for (const Beacon& beacon : beacons_) {
    const CheckedBurst& burst = beacon.shown;
    body += fmt::format(
        "<section>\n<h1>Signal check of {}</h1>\n<p class=\"verdict {}\">{}</p>\n"
        "<p class=\"inputs\">{}. Message {}.<br>From {}: {}, of which {} failed.{}</p>\n{}{}{}</section>\n",
        escape_markup(burst.decoded.identity.hex_id), verdict_style(burst.pass()),
        escape_markup(burst_verdict(burst)), escape_markup(burst_heading(burst)),
        burst.decoded.frame.message(), escape_markup(source), counted(beacon.bursts, "burst"), beacon.failed,
        beacon.bursts > 1 ? " This page shows the worst." : "", checks_html(burst), burst_figures(burst),
        footer);
  }
  if (beacons_.empty()) {
    body = fmt::format("<h1>No beacon was heard</h1>\n<p>In {}.</p>\n{}", escape_markup(source), footer);
  } else if (full_) {
    body += fmt::format("<p>Only the first {} beacons are shown.</p>\n", most_beacons);
  }
  return fmt::format(fmt::runtime(embedded::check_template()),
                     fmt::arg("base_style", embedded::check_base_style()),
                     fmt::arg("style", embedded::check_style()), fmt::arg("body", body));
}

}  // namespace sarlut::beacon_check
