#include "pipeline/mcc/registry/sheet.hpp"

#include <fmt/core.h>

#include "calibration/base/csv.hpp"

#include "pipeline/mcc/model/forms.hpp"
#include "pipeline/mcc/registry/search_text.hpp"

namespace sarlut::mcc {
namespace {

/// Empty for a heading that we do not know.
std::string column_named(std::string_view heading) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 18> others{
      {{"HEXID", "hex_id"},
       {"HEX", "hex_id"},
       {"15HEXID", "hex_id"},
       {"IDHEX", "hex_id"},
       {"BEACONID", "hex_id"},
       {"CODIGOHEX", "hex_id"},
       {"CODIGOHEXADECIMAL", "hex_id"},
       {"ACTION", "action"},
       {"ACAO", "action"},
       {"REASON", "reason"},
       {"MOTIVO", "reason"},
       {"OWNERNAME", "owner"},
       {"PHONENUMBER", "phone"},
       {"TYPE", "beacon_type"},
       {"TIPO", "beacon_type"},
       {"COLOR", "colour"},
       {"TAILNUMBER", "aircraft_registration"},
       {"VESSELNAME", "vehicle_name"}}};
  const std::string key = squeezed(heading.substr(0, 100));
  for (const auto& [other, name] : others) {
    if (key == other) {
      return std::string(name);
    }
  }
  for (const InputField& known : registration_fields()) {
    if (key == squeezed(known.name) || key == squeezed(known.labels[0]) || key == squeezed(known.labels[1])) {
      return known.name;
    }
  }
  return {};
}

/// A separator inside a cell moves the cells after it, which goes unseen while the last column is empty. The
/// sign of it is an empty cell beyond the header, unless every row ends that way.
bool has_moved_cells(const CsvReader::Row& row, const CsvReader::Row& header, std::size_t fewest_cells) {
  return row.written_cells > header.written_cells &&
         (row.written_cells > fewest_cells || row.unevenly_spaced);
}

/// A spreadsheet takes the leading zeros off a number, and rounds a long one.
bool would_be_spoilt(const std::string& text) {
  constexpr std::size_t most_shown_digits = 11;
  return !text.empty() && std::isdigit(static_cast<unsigned char>(text.front())) != 0 &&
         text.find_first_not_of("0123456789E") == std::string::npos && std::ranges::count(text, 'E') <= 1 &&
         (text.front() == '0' || text.size() > most_shown_digits || text.find('E') != std::string::npos);
}

std::string sheet_cell(const std::string& text) {
  return csv_lines(would_be_spoilt(text) ? '\'' + text : text);
}

}  // namespace

Sheet read_sheet(std::string_view csv) {
  if (csv.size() > largest_registry_bytes) {
    return {.errors = {{1, fmt::format("the file is larger than {} MiB", largest_registry_bytes >> 20U)}}};
  }
  if (csv.starts_with("PK\x03\x04") || csv.starts_with("\xD0\xCF\x11\xE0")) {
    return {.errors = {{1, "this is a workbook; save it as CSV"}}};
  }
  TextStream text = TextStream::of(csv);
  CsvReader reader(text, [](std::string_view cell) { return column_named(cell) == "hex_id"; });
  if (reader.header().cells.empty()) {
    return {.errors = {{1, "no row names the columns; it needs at least hex_id, owner and phone"}}};
  }
  Sheet result;
  std::vector<std::string> columns;
  for (const std::string& heading : reader.header().cells) {
    const std::string name = column_named(heading);
    if (name.empty() && !heading.empty()) {
      result.ignored_columns.push_back(excerpt(heading));
    } else if (!name.empty() && std::ranges::count(columns, name) != 0) {
      return {.errors = {{reader.header().number, fmt::format("two columns hold {}", name)}}};
    }
    columns.push_back(name);
  }

  std::vector<CsvReader::Row> rows;
  std::size_t fewest_cells = std::numeric_limits<std::size_t>::max();
  const auto id_column = std::ranges::find(columns, "hex_id") - columns.begin();
  std::size_t hopeless_rows = 0;
  while (auto row = reader.next()) {
    constexpr std::size_t shortest_id = 15;
    if ((!row->error.empty() || row->cells[id_column].size() < shortest_id) &&
        ++hopeless_rows > CsvReader::most_bad_rows) {
      result.errors.push_back({row->number, "too many rows are wrong, so the rest was not read"});
      break;
    }
    fewest_cells = std::min(fewest_cells, row->written_cells);
    rows.push_back(std::move(*row));
  }
  for (CsvReader::Row& row : rows) {
    if (row.error.empty() && has_moved_cells(row, reader.header(), fewest_cells)) {
      row.error = too_many_cells(row.written_cells, reader.header().written_cells);
    }
    if (!row.error.empty()) {
      result.errors.push_back({row.number, row.error});
      continue;
    }
    FieldMap cells;
    for (std::size_t index = 0; index < std::min(columns.size(), row.written_cells); ++index) {
      cells[columns[index]] = std::move(row.cells[index]);
    }
    cells.erase("");
    result.rows.push_back({row.number, std::move(cells)});
  }
  return result;
}

std::string sheet_text(const std::vector<Registration>& entries) {
  std::string text = "\uFEFFhex_id";  // Without the mark, Excel takes UTF-8 for its local code page.
  for (const InputField& known : registration_fields()) {
    text += ',' + known.name;
  }
  for (const Registration& entry : entries) {
    text += "\r\n" + sheet_cell(entry.hex_id);
    for (const InputField& known : registration_fields()) {
      text += ',' + sheet_cell(field(entry.fields, known.name));
    }
  }
  return text + "\r\n";
}

}  // namespace sarlut::mcc
