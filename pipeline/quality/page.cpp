#include <fmt/format.h>

#include <algorithm>

#include "calibration/base/escape.hpp"
#include "embedded/quality_style.hpp"
#include "embedded/quality_template.hpp"
#include "pipeline/output/report/plot.hpp"
#include "pipeline/quality/wording.hpp"

namespace sarlut::quality {
namespace {

using output::Plot;

constexpr output::Pixel quality_plot{420, 150};
constexpr std::size_t most_plotted = 1000;

std::string section(std::string_view title, const std::string& content) {
  return content.empty() ? "" : fmt::format("<h2>{}</h2>\n{}", title, content);
}

std::string table_html(const Cells& cells) {
  std::string html;
  for (const std::vector<std::string>& row : cells) {
    html += "<tr>";
    for (const std::string& cell : row) {
      html += fmt::format("<{0}>{1}</{0}>", &row == cells.data() ? "th" : "td", escape_markup(cell));
    }
    html += "</tr>\n";
  }
  return cells.size() > 1 ? "<div class=\"table\"><table>\n" + html + "</table></div>\n" : "";
}

/// Along the whole period, in a unit that suits its length.
struct TimeAxis {
  explicit TimeAxis(const Period& period) : start(period.from) {
    const double length_s = seconds_between(period.from, period.until);
    const char* unit = "Minutes";
    for (const auto& [name, seconds] : {std::pair("Hours", 3600.0), std::pair("Days", 86'400.0)}) {
      std::tie(unit, unit_s) = length_s > 4 * seconds ? std::pair(name, seconds) : std::pair(unit, unit_s);
    }
    axis = {fmt::format("{} from {:.19}Z", unit, format_utc(start)), 0.0, length_s / unit_s};
  }
  [[nodiscard]] double at(UtcTime time) const { return seconds_between(start, time) / unit_s; }

  UtcTime start;
  double unit_s = 60.0;
  output::Axis axis;
};

std::string error_plots(const std::vector<Placing>& positions, const TimeAxis& times) {
  if (positions.empty()) {
    return "";
  }
  std::vector<double> errors_km;
  std::ranges::transform(positions, std::back_inserter(errors_km), &Placing::error_km);
  std::ranges::sort(errors_km);
  // A wild one sits on the edge.
  const double reach_km = std::max(1.3 * quantile(errors_km, 0.98).value(), 0.1);
  const Plot course{
      times.axis, {"Error, km; a ring is beyond its stated radius", 0.0, reach_km}, quality_plot};
  const Plot spread{{"Error, km", 0.0, reach_km}, {"Positions within it, %", 0.0, 102.0}, quality_plot};
  std::string dots;
  std::vector<output::Pixel> curve{spread.at(0.0, 0.0)};
  for (std::size_t index = 0; index < positions.size(); index += 1 + positions.size() / most_plotted) {
    const Placing& position = positions[index];
    dots += output::svg_circle(
        position.error_km <= position.radius_km ? "point" : "outlier",
        course.at(times.at(position.time), std::min(position.error_km, 0.98 * reach_km)), 2,
        fmt::format("{}: {:.2f} km, stated {:.2f} km", position.hex_id, position.error_km,
                    position.radius_km));
    curve.push_back(spread.at(
        errors_km[index], 100.0 * static_cast<double>(index + 1) / static_cast<double>(positions.size())));
  }
  return "<figure>" + course.svg("Errors over time", dots) +
         spread.svg("Distribution of the errors", output::svg_path("curve", output::svg_path_data(curve))) +
         "</figure>\n";
}

std::string channel_plots(const Assessment& assessment, const TimeAxis& times) {
  std::map<std::string, std::vector<Period>> outages;
  for (const Outage& outage : assessment.outages) {
    outages[assessment.label(outage.channel)].push_back(outage.period);
  }
  auto levels = assessment.levels_dbhz;
  for (const auto& entry : outages) {
    levels.try_emplace(entry.first);
  }
  std::vector<double> all_dbhz{35.0};
  for (const auto& [channel, own] : levels) {
    std::ranges::transform(own, std::back_inserter(all_dbhz), &std::pair<UtcTime, double>::second);
  }
  std::string plots;
  for (const auto& [channel, own] : levels) {
    const Plot plot{
        times.axis, output::Axis::around(channel + ": C/N0, dB-Hz", all_dbhz, 6.0), {quality_plot.x, 80}};
    std::string content;
    for (const Period& outage : outages[channel]) {
      const double left = plot.at(times.at(outage.from), 0).x;
      const double right = std::max(plot.at(times.at(outage.until), 0).x, left + 1.0);
      content += output::svg_path("outage", output::svg_path_data({{left, 0}, {right, 0}}));
    }
    for (const auto& [time, level_dbhz] : own) {
      content += output::svg_circle("point", plot.at(times.at(time), level_dbhz), 1.5);
    }
    plots += plot.svg("C/N0 and outages of " + channel, content);
  }
  return plots.empty() ? "" : "<figure>" + plots + "<figcaption>Outages are red.</figcaption></figure>\n";
}

}  // namespace

std::string assessment_page(const Assessment& assessment, std::string_view version) {
  const Tables tables = tables_of(assessment, true);
  std::string period = "Nothing is recorded of this time.";
  std::string body;
  if (assessment.period) {
    const TimeAxis times(*assessment.period);
    period = fmt::format("From {:.19}Z until {:.19}Z.", format_utc(assessment.period->from),
                         format_utc(assessment.period->until));
    body = section("Against the requirements", table_html(tables.requirements)) +
           section("Positions", error_plots(assessment.positions, times)) +
           section("Channels", channel_plots(assessment, times)) +
           section("Outages",
                   tables.outages.size() > 1 ? table_html(tables.outages) : "<p>None was found.</p>\n") +
           section("By day, channel and beacon", table_html(tables.rows));
  }
  return fmt::format(fmt::runtime(embedded::quality_template()), fmt::arg("style", embedded::quality_style()),
                     fmt::arg("period", period), fmt::arg("body", body),
                     fmt::arg("version", escape_markup(version)));
}

}  // namespace sarlut::quality
