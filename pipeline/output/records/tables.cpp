#include "pipeline/output/records/tables.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>
#include <algorithm>

#include "calibration/base/escape.hpp"
#include "pipeline/beacon/burst_id.hpp"

namespace sarlut::output {
namespace {

/// The letter keeps a spreadsheet from taking it for a number.
std::string id_cell(std::uint64_t id) { return fmt::format("b{:016x}", id); }

template <typename Value>
std::string cell(const std::optional<Value>& value, fmt::format_string<Value> form = "{}") {
  return value ? fmt::format(form, Value(*value)) : "";
}

std::string sigma_cell(double sigma) { return sigma > 0.0 ? fmt::format("{:.4g}", sigma) : ""; }

}  // namespace

std::string burst_row(const beacon::Burst& burst) {
  const calibration::Channel& channel = *burst.channel;
  const auto& site = channel.station;
  return fmt::format(FMT_COMPILE("{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{}\r\n"),
                     id_cell(beacon::burst_id(burst)), format_utc(burst.time), burst.hex_id, burst.message,
                     burst.generation, burst.self_test, burst.complete, cell(burst.frequency_hz, "{:.4f}"),
                     cell(burst.cn0_dbhz, "{:.2f}"), sigma_cell(burst.time_sigma_s),
                     sigma_cell(burst.frequency_sigma_hz), burst.corrected_bits, burst.combined,
                     csv_text(channel.name), calibration::link_name(channel.link), cell(channel.norad_id),
                     cell(channel.station_id),
                     site ? fmt::format("{},{},{}", site->lat_deg, site->lon_deg, site->height_m) : ",,",
                     csv_text(channel.input));
}

std::string solution_row(std::int64_t number, const locate::Location& location) {
  const locate::Position& first = location.positions.front();
  const locate::Position& last = location.positions.back();
  std::vector<std::string> ids;
  std::ranges::transform(location.burst_ids, std::back_inserter(ids), id_cell);
  return fmt::format(
      "{},{},{},{},{},{},{:.6f},{:.6f},{:.6f},{:.4f},{},{:.4f},{:.4f},{:.2f},{},{},{}\r\n", number,
      format_utc(location.doppler ? location.doppler->tca : location.last_burst_time), location.hex_id,
      location.method(), location.doppler ? std::to_string(location.doppler->norad_id) : "", location.bursts,
      first.lat_deg, first.lon_deg, first.probability, location.expected_error_km, first.confidence,
      first.ellipse.major_km, first.ellipse.minor_km, first.ellipse.azimuth_deg,
      &last != &first
          ? fmt::format("{:.6f},{:.6f},{:.4f}", last.lat_deg, last.lon_deg, last.expected_error_km)
          : ",,",
      csv_text(fmt::format("{}", fmt::join(location.doubts, "; "))), fmt::join(ids, " "));
}

std::size_t character_count(std::string_view utf8) {
  return std::count_if(utf8.begin(), utf8.end(), [](char c) { return (c & 0xC0) != 0x80; });
}

std::string aligned_table(const std::vector<std::vector<std::string>>& cells) {
  std::vector<std::size_t> widths(cells.front().size());
  for (const auto& row : cells) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      widths[column] = std::max(widths[column], character_count(row[column]));
    }
  }
  std::string text;
  for (const auto& row : cells) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      text += plain_text(row[column]) + std::string(widths[column] - character_count(row[column]) + 2, ' ');
    }
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  return text;
}

std::string csv_row(const Json& cells) {
  std::string text;
  for (const Json& cell : cells) {
    const std::string value = cell.is_string() ? csv_text(cell.get<std::string>()) : cell.dump();
    text += (cell.is_string() || value != "null" ? value : "") + ',';
  }
  text.pop_back();
  return text + "\r\n";
}

std::string csv_table(const Json& example, const Json& records) {
  Json heading = Json::array();
  for (const auto& column : example.items()) {
    heading.push_back(column.key());
  }
  std::string text = csv_row(heading);
  for (const Json& record : records) {
    text += csv_row(record);
  }
  return text;
}

}  // namespace sarlut::output
