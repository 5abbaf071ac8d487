#include "pipeline/output/report/page.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "calibration/base/escape.hpp"
#include "embedded/report_style.hpp"
#include "embedded/report_template.hpp"
#include "pipeline/output/beacons/table.hpp"
#include "pipeline/output/report/beacon_card.hpp"
#include "pipeline/output/report/diagnosis_parts.hpp"
#include "pipeline/output/report/map.hpp"
#include "pipeline/output/report/meo_parts.hpp"

namespace sarlut::output {
namespace {

constexpr std::size_t max_listed_beacons = 1000;
constexpr std::size_t max_list_items = 50;

std::string html_section(std::string_view heading, const std::string& content) {
  return content.empty() ? "" : fmt::format("<h2>{}</h2>\n{}", heading, content);
}

std::string html_list(std::string_view style, const std::vector<std::string>& lines) {
  std::string items;
  for (std::size_t index = 0; index < std::min(lines.size(), max_list_items); ++index) {
    items += "<li>" + escape_markup(lines[index]) + "</li>\n";
  }
  if (lines.size() > max_list_items) {
    items += fmt::format("<li>{} more are in summary.json.</li>\n", lines.size() - max_list_items);
  }
  return items.empty() ? "" : fmt::format("<ul class=\"{}\">\n{}</ul>\n", style, items);
}

std::vector<std::string> troubles_of(const RunSummary& summary) {
  std::vector<std::string> lines;
  if (summary.interrupted) {
    lines.emplace_back("The run was interrupted, so these results are not all that the input holds.");
  }
  if (summary.error) {
    lines.push_back(*summary.error);
  }
  for (const InputSummary& input : summary.inputs) {
    if (input.error) {
      lines.push_back(*input.error);
    }
  }
  lines.insert(lines.end(), summary.warnings.begin(), summary.warnings.end());
  for (const InputSummary& input : summary.inputs) {
    for (const std::string& warning : input.info.warnings) {
      lines.push_back(input.info.name + ": " + warning);
    }
  }
  return lines;
}

std::vector<std::string> channels_of(const RunSummary& summary) {
  std::vector<std::string> lines;
  for (const InputSummary& input : summary.inputs) {
    for (const drivers::ChannelInfo& channel : input.info.channels) {
      std::string line = fmt::format("{}, channel {}: {}, {:g} kS/s", input.info.name, channel.name,
                                     channel.audio ? "audio" : calibration::link_name(channel.link),
                                     channel.sample_rate_hz / 1e3);
      if (channel.center_frequency_hz) {
        line += fmt::format(" at {:.4f} MHz", *channel.center_frequency_hz / 1e6);
      }
      if (channel.start_time) {
        line += fmt::format(", from {:.19}Z", format_utc(*channel.start_time));
      }
      lines.push_back(line);
    }
  }
  return lines;
}

std::vector<std::string> passes_of(const RunSummary& summary) {
  std::vector<std::string> lines;
  std::ranges::transform(summary.passes, std::back_inserter(lines), &alerts::PassReport::sentence);
  return lines;
}

std::vector<Site> stations_of(const RunSummary& summary) {
  std::vector<Site> stations;
  for (const InputSummary& input : summary.inputs) {
    const auto& station = input.info.station;
    const auto same = [&](const Site& other) {
      return other.lat_deg == station->lat_deg && other.lon_deg == station->lon_deg;
    };
    if (station && std::none_of(stations.begin(), stations.end(), same)) {
      stations.push_back(*station);
    }
  }
  return stations;
}

/// An identity links to the beacon's card, or is itself the target of the map's link where there is none.
std::string html_table(const std::vector<const BeaconEntry*>& beacons, const std::vector<bool>& has_card) {
  const auto cells = beacon_cells(beacons);
  std::string rows = "<tr>";
  for (const std::string& heading : cells.front()) {
    rows += "<th>" + escape_markup(heading) + "</th>";
  }
  for (std::size_t index = 0; index < beacons.size(); ++index) {
    const std::vector<std::string>& row = cells[index + 1];
    rows += fmt::format("</tr>\n<tr><td><a {0}{1}\">{1}</a></td>", has_card[index] ? "href=\"#" : "id=\"",
                        escape_markup(row.front()));
    for (std::size_t column = 1; column < row.size(); ++column) {
      rows += "<td>" + escape_markup(row[column]) + "</td>";
    }
  }
  return beacons.empty() ? "" : "<div class=\"table\"><table>\n" + rows + "</tr>\n</table></div>\n";
}

}  // namespace

std::string report_page(const RunSummary& summary, const BeaconTally& tally, const Waterfalls& waterfalls) {
  const std::vector<const BeaconEntry*> beacons = tally.most_urgent(max_listed_beacons);
  std::string cards;
  std::string arrival_cards;
  std::vector<bool> has_card;
  for (const BeaconEntry* beacon : beacons) {
    const std::string card = beacon_card(*beacon);
    has_card.push_back(!card.empty());
    (beacon->location && beacon->location->arrival ? arrival_cards : cards) += card;
  }
  std::string headline = totals(tally) + '.';
  if (beacons.size() < tally.beacons().size()) {
    headline += fmt::format(" This page shows the {} most urgent.", beacons.size());
  }
  const std::string body =
      html_list("inputs", channels_of(summary)) + html_list("troubles", troubles_of(summary)) +
      html_list("troubles", diagnosis_advice(summary.inputs)) +
      html_section("Map", map_figure(beacons, stations_of(summary))) +
      html_section("Beacons", html_table(beacons, has_card)) +
      html_section("Satellite and clock", html_list("inputs", passes_of(summary))) +
      html_section("MEO channels", meo_channels_html(summary.meo)) +
      html_section("Reception", diagnosis_html(summary.inputs)) +
      html_section("Waterfalls", waterfalls.html()) + html_section("Doppler solutions", cards) +
      html_section("TOA and FOA solutions", arrival_cards);
  return fmt::format(fmt::runtime(embedded::report_template()), fmt::arg("style", embedded::report_style()),
                     fmt::arg("headline", headline), fmt::arg("body", body),
                     fmt::arg("version", escape_markup(summary.version)));
}

}  // namespace sarlut::output
