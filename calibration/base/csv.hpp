#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "calibration/base/text.hpp"

namespace sarlut {

/// The cells of a single row, without the empty ones at its end.
[[nodiscard]] std::vector<std::string> csv_cells(std::string_view row, char separator);

/// As `csv_text`, for a cell that may have several lines.
[[nodiscard]] std::string csv_lines(std::string_view text);

/// The cause to give for a row that is longer than its header.
[[nodiscard]] std::string too_many_cells(std::size_t row_cells, std::size_t header_cells);

/// Reads a table as spreadsheets save it, with any usual separator, one row at a time.
class CsvReader {
 public:
  static constexpr std::size_t most_row_bytes = 256 << 10;
  static constexpr std::size_t most_columns = 1024;
  /// A file with this many bad rows is something else than it seemed, and need not be read to its end.
  static constexpr std::size_t most_bad_rows = 100;

  struct Row {
    std::size_t number = 0;          ///< As a spreadsheet counts, from 1.
    std::vector<std::string> cells;  ///< One for each column, unless there is an error.
    std::string error;               ///< Why the row cannot be read. A row that is too long is the last.
    std::size_t written_cells = 0;   ///< As in the file, with the empty ones at its end.
    bool unevenly_spaced = false;    ///< A space follows some of its separators, and not all.
  };

  /// The header is the first row with a cell that `is_key` accepts. `text` must outlive the reader.
  CsvReader(TextStream& text, const std::function<bool(std::string_view)>& is_key);

  /// Without cells if there is none; the table then has no rows either.
  [[nodiscard]] const Row& header() const { return header_; }
  [[nodiscard]] char separator() const { return separator_; }
  /// Leaves out empty rows, `#` comments and repeats of the header.
  [[nodiscard]] std::optional<Row> next();

 private:
  TextStream& text_;
  Row header_;
  char separator_ = ',';
  std::size_t row_number_ = 0;
  bool ended_ = true;
  bool too_wide_ = false;
};

}  // namespace sarlut
