#pragma once

#include "pipeline/mcc/model/records.hpp"

/// The registry as a table that spreadsheets open and save.
namespace sarlut::mcc {

inline constexpr std::size_t largest_registry_bytes = std::size_t{32} << 20U;

/// `line` counts the rows as a spreadsheet shows them.
struct RowError {
  std::size_t line = 0;
  std::string cause;
};

struct SheetRow {
  std::size_t line = 0;
  FieldMap cells;  ///< By their column's name. A row that stops short lacks the rest.
};

struct Sheet {
  std::vector<SheetRow> rows;
  std::vector<RowError> errors;  ///< The rows that cannot be read.
  std::vector<std::string> ignored_columns;
};

/// `csv` is a file's bytes.
[[nodiscard]] Sheet read_sheet(std::string_view csv);
/// What `read_sheet` reads back unchanged, also after a spreadsheet has saved it.
[[nodiscard]] std::string sheet_text(const std::vector<Registration>& entries);

}  // namespace sarlut::mcc
