#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <stdexcept>

#include "calibration/base/csv.hpp"
#include "calibration/base/text.hpp"
#include "calibration/orbits/satellites/satellites.hpp"

namespace sarlut::calibration {
namespace {

constexpr std::array<std::string_view, 7> satellite_columns{
    "norad_id", "sarsat_id", "orbit", "in_service", "subcarrier_hz", "downlink_hz", "names"};
constexpr std::size_t most_table_bytes = 100'000;

[[noreturn]] void refuse_cell(std::string_view column, std::string_view cell, std::string_view wanted) {
  throw std::invalid_argument(fmt::format("the {} '{}' is not {}", column, excerpt(cell), wanted));
}

double cell_number(std::string_view column, std::string_view cell, double lowest, double highest) {
  std::string text(cell);
  std::ranges::replace(text, ',', '.');
  const auto number = parse_number(text);
  if (!number || *number < lowest || *number > highest) {
    refuse_cell(column, cell, fmt::format("a number from {:.0f} to {:.0f}", lowest, highest));
  }
  return *number;
}

void read_cell(Satellite& satellite, std::string_view column, std::string_view cell) {
  const std::string word = to_upper(cell);
  if (column == "sarsat_id") {
    satellite.sarsat_id = static_cast<int>(cell_number(column, cell, 1, 999));
  } else if (column == "orbit") {
    constexpr std::array<std::string_view, 3> classes{"LEO", "MEO", "GEO"};
    const auto* const found = std::ranges::find(classes, word);
    if (found == classes.end()) {
      refuse_cell(column, cell, "leo, meo or geo");
    }
    satellite.orbit_class = static_cast<OrbitClass>(found - classes.begin());
  } else if (column == "in_service") {
    satellite.in_service = word == "YES" || word == "TRUE";
    if (!satellite.in_service && word != "NO" && word != "FALSE") {
      refuse_cell(column, cell, "yes or no");
    }
  } else if (column == "subcarrier_hz") {
    satellite.sarr_subcarrier_hz = cell_number(column, cell, 30e3, 200e3);
  } else if (column == "downlink_hz") {
    satellite.downlink_hz = cell_number(column, cell, 100e6, 100e9);
  } else if (column == "names") {
    satellite.names.push_back(excerpt(cell));
  }
}

std::vector<std::string_view> read_table_header(const std::vector<std::string>& cells) {
  std::vector<std::string_view> columns;
  for (const std::string_view cell : cells) {
    const auto* const found = std::ranges::find(satellite_columns, to_upper(cell), to_upper);
    if (found == satellite_columns.end()) {
      refuse_cell("heading", cell, fmt::format("one of {}", fmt::join(satellite_columns, ", ")));
    }
    columns.push_back(*found);
  }
  if (columns.front() != "norad_id") {
    throw std::invalid_argument("the first column is not norad_id");
  }
  return columns;
}

Satellite read_table_row(const std::vector<std::string_view>& columns, const std::vector<std::string>& cells,
                         std::span<const Satellite> known) {
  const auto norad_id = parse_catalogue_number(cells.front());
  if (!norad_id) {
    refuse_cell("norad_id", cells.front(), "a catalogue number");
  }
  if (cells.size() > columns.size() && columns.back() != "names") {
    throw std::invalid_argument("it has more cells than the header");
  }
  const auto earlier = std::ranges::find(known, *norad_id, &Satellite::norad_id);
  Satellite satellite =
      earlier != known.end()
          ? *earlier
          : Satellite{.norad_id = *norad_id, .orbit_class = OrbitClass::medium, .in_service = true};
  for (std::size_t index = 1; index < cells.size(); ++index) {
    if (!cells[index].empty()) {
      read_cell(satellite, columns[std::min(index, columns.size() - 1)], cells[index]);
    }
  }
  if (satellite.names.empty()) {
    satellite.names.push_back(fmt::format("NORAD {}", *norad_id));
  }
  return satellite;
}

}  // namespace

std::vector<Satellite> parse_satellite_table(std::string_view bytes, std::span<const Satellite> known) {
  if (bytes.size() > most_table_bytes) {
    throw std::invalid_argument(fmt::format("a table of satellites has at most {} bytes", most_table_bytes));
  }
  const std::string text = clean_text(bytes);
  std::vector<std::string_view> columns;
  std::vector<Satellite> rows;
  std::size_t line_number = 0;
  try {
    for (const std::string_view line : split(text, '\n')) {
      ++line_number;
      // Row by row, since the last column takes any number of names and the version stands above the header.
      const std::size_t other = line.find_first_of(";\t");
      const auto cells = csv_cells(line, other == std::string_view::npos ? ',' : line[other]);
      if (cells.empty() || cells.front().starts_with('#')) {
        continue;
      }
      if (!columns.empty()) {
        Satellite row = read_table_row(columns, cells, known);
        if (std::ranges::count(rows, row.norad_id, &Satellite::norad_id) > 0) {
          throw std::invalid_argument(fmt::format("satellite {} is listed twice", row.norad_id));
        }
        rows.push_back(std::move(row));
      } else if (to_upper(cells.front()) != "VERSION") {
        columns = read_table_header(cells);
      } else if (cells.back() != "1") {
        refuse_cell("version", cells.back(), "1");
      }
    }
  } catch (const std::invalid_argument& error) {
    throw std::invalid_argument(fmt::format("line {}: {}", line_number, error.what()));
  }
  if (rows.empty()) {
    throw std::invalid_argument("it lists no satellite");
  }
  return rows;
}

}  // namespace sarlut::calibration
