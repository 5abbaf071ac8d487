#include "pipeline/process/measurements/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>

#include "calibration/orbits/satellites/satellites.hpp"

namespace sarlut::process {

struct MeasurementTable::Column {
  enum class Type { time, frequency, large_number, small_number, satellite, link, truth, text };
  std::string_view name;
  Type type;
};

namespace {

using Column = MeasurementTable::Column;

/// The frequency comes before the other numbers, since its many digits show the decimal mark.
constexpr std::array<Column, 21> measurement_columns{{{"time", Column::Type::time},
                                                      {"frequency_hz", Column::Type::frequency},
                                                      {"message", Column::Type::text},
                                                      {"hex_id", Column::Type::text},
                                                      {"link", Column::Type::link},
                                                      {"norad_id", Column::Type::satellite},
                                                      {"channel", Column::Type::text},
                                                      {"self_test", Column::Type::truth},
                                                      {"complete", Column::Type::truth},
                                                      {"cn0_dbhz", Column::Type::small_number},
                                                      {"corrected_bits", Column::Type::small_number},
                                                      {"combined", Column::Type::small_number},
                                                      {"time_sigma_s", Column::Type::small_number},
                                                      {"frequency_sigma_hz", Column::Type::small_number},
                                                      {"frequency_rate_hz_per_s", Column::Type::small_number},
                                                      {"start_sigma_s", Column::Type::small_number},
                                                      {"band_center_hz", Column::Type::large_number},
                                                      {"station_lat_deg", Column::Type::small_number},
                                                      {"station_lon_deg", Column::Type::small_number},
                                                      {"station_height_m", Column::Type::large_number},
                                                      {"station_id", Column::Type::large_number}}};

/// In lower case. `Frequency (Hz)` and `frequency_hz` are the same.
std::string letters_and_digits(std::string_view text) {
  std::string kept;
  for (const unsigned char sign : text) {
    if (std::isalnum(sign) != 0) {
      kept += static_cast<char>(std::tolower(sign));
    }
  }
  return kept;
}

const Column* column_headed(std::string_view heading) {
  const std::string key = letters_and_digits(heading);
  const auto* const found =
      std::ranges::find(measurement_columns, key == "timeutc" ? "time" : key,
                        [](const Column& column) { return letters_and_digits(column.name); });
  return found == measurement_columns.end() ? nullptr : found;
}

bool is_measured_heading(std::string_view heading) {
  const Column* column = column_headed(heading);
  return column != nullptr && (column->type == Column::Type::time || column->type == Column::Type::frequency);
}

/// What programs and spreadsheets write where there is no value.
bool is_blank_cell(const std::string& cell) {
  constexpr std::array<std::string_view, 8> blanks{"", "-", "NA", "N/A", "#N/A", "NAN", "NULL", "NONE"};
  return cell.size() <= 4 && std::ranges::count(blanks, to_upper(cell)) > 0;
}

std::string link_named(const std::string& cell) {
  const auto* const found =
      std::ranges::find(calibration::link_names, letters_and_digits(cell), letters_and_digits);
  return found == calibration::link_names.end() ? cell : std::string(*found);
}

}  // namespace

MeasurementTable::MeasurementTable(TextStream& text, std::optional<DateOrder> date_order)
    : reader_(text, is_measured_heading), numbers_(reader_.separator()), date_order_(date_order) {
  const CsvReader::Row& header = reader_.header();
  if (header.cells.empty()) {
    throw std::invalid_argument(
        "it holds no measurements: none of its first rows has the headings time and frequency_hz");
  }
  for (std::size_t place = 0; place < header.cells.size(); ++place) {
    const Column* column = column_headed(header.cells[place]);
    if (column != nullptr && has_column(column->name)) {
      throw std::invalid_argument(fmt::format("row {}: two columns hold {}", header.number, column->name));
    }
    if (column != nullptr) {
      places_.emplace_back(column, place);
    } else if (!header.cells[place].empty()) {
      unknown_headings_.push_back(excerpt(header.cells[place]));
    }
  }
  std::ranges::sort(places_);
  for (const std::string_view needed :
       {"time", "frequency_hz", has_column("hex_id") ? "hex_id" : "message"}) {
    if (!has_column(needed)) {
      throw std::invalid_argument(fmt::format("row {}: the header has no column {}", header.number, needed));
    }
  }
}

bool MeasurementTable::has_column(std::string_view name) const {
  return std::ranges::any_of(places_, [&](const auto& placed) { return placed.first->name == name; });
}

nlohmann::json MeasurementTable::value_of(const Column& column, const std::string& cell, TableSteps& steps) {
  switch (column.type) {
    case Column::Type::time: {
      const auto time = parse_time_cell(cell, date_order_);
      steps.time_s = std::min(steps.time_s, time.step);
      return format_utc(time.value);
    }
    case Column::Type::frequency: {
      const auto frequency = numbers_.parse(cell, true);
      steps.frequency_hz = std::min(steps.frequency_hz, frequency.step);
      return frequency.value;
    }
    case Column::Type::satellite:
      if (std::isdigit(static_cast<unsigned char>(cell.front())) != 0) {
        return numbers_.parse(cell, true).value;
      }
      if (const auto norad_id = calibration::parse_satellite(cell)) {
        return *norad_id;
      }
      throw std::invalid_argument(fmt::format("'{}' is not a known satellite", excerpt(cell)));
    case Column::Type::large_number:
    case Column::Type::small_number:
      return numbers_.parse(cell, column.type == Column::Type::large_number).value;
    case Column::Type::link:
      return link_named(cell);
    case Column::Type::truth:
      return parse_truth_cell(cell);
    case Column::Type::text:
      break;
  }
  return cell;
}

nlohmann::json MeasurementTable::record_of(const CsvReader::Row& row) {
  if (!row.error.empty()) {
    throw std::invalid_argument(row.error);
  }
  TableSteps steps = steps_.value_or(TableSteps{INFINITY, INFINITY});
  nlohmann::json record{{"input_row", row.number}};
  for (const auto& [column, place] : places_) {
    try {
      if (!is_blank_cell(row.cells[place])) {
        record[std::string(column->name)] = value_of(*column, row.cells[place], steps);
      }
    } catch (const AmbiguousDate&) {
      throw;
    } catch (const std::invalid_argument& error) {
      throw std::invalid_argument(fmt::format("{}: {}", column->name, error.what()));
    }
  }
  steps_ = steps;
  return record;
}

std::optional<DateOrder> MeasurementTable::find_date_order() {
  const std::size_t time_place = places_.front().second;
  while (const auto row = reader_.next()) {
    if (const auto order = date_order_shown_by(row->cells[time_place])) {
      return order;
    }
  }
  return std::nullopt;
}

}  // namespace sarlut::process
