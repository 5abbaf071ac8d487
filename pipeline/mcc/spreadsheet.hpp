#pragma once

#include <functional>

#include "pipeline/mcc/records.hpp"

namespace sarlut::mcc {

struct Sheet {
  struct Row {
    std::size_t line = 0;
    std::vector<std::string> cells;  ///< One for each column.
  };

  std::size_t header_line = 0;
  std::vector<std::string> header;
  std::vector<Row> rows;
  std::vector<RowError> errors;
};

/// Reads CSV as spreadsheets save it, in any encoding and with any usual separator. The header is the first
/// row with a cell that `is_key` accepts; what stands above it, empty rows and repeats of it are left out.
/// Without one, `header` is empty.
[[nodiscard]] Sheet read_sheet(std::string_view bytes, const std::function<bool(std::string_view)>& is_key);

}  // namespace sarlut::mcc
