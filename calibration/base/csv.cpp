#include "calibration/base/csv.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>
#include "calibration/base/escape.hpp"

namespace sarlut {
namespace {

/// Takes off what keeps a spreadsheet from reading a cell as a number or a formula.
std::string unguarded(std::string_view cell) {
  cell = trim(cell);
  if (cell.size() >= 3 && cell.starts_with("=\"") && cell.ends_with('"')) {
    cell = cell.substr(2, cell.size() - 3);
  } else if (cell.size() > 1 && cell.front() == '\'' &&
             std::string_view("=+-@0123456789").find(cell[1]) != std::string_view::npos) {
    cell.remove_prefix(1);
  }
  return std::string(cell);
}

/// Reads rows as RFC 4180 has them.
class RowReader {
 public:
  RowReader(std::string_view text, char separator) : rest_(text), ends_{separator, '\n'} {}

  [[nodiscard]] std::size_t unread_bytes() const { return rest_.size(); }

  std::vector<std::string> next() {
    std::vector<std::string> cells;
    std::size_t spaced_cells = 0;
    for (bool more = true; more;) {
      spaced_cells += !cells.empty() && rest_.starts_with(' ') ? 1 : 0;
      cells.push_back(unguarded(cell()));
      more = rest_.starts_with(ends_[0]);
      rest_.remove_prefix(rest_.empty() ? 0 : 1);
    }
    written_cells = cells.size();
    while (!cells.empty() && cells.back().empty()) {
      cells.pop_back();
    }
    unevenly_spaced = spaced_cells > 0 && spaced_cells + 1 < cells.size();
    return cells;
  }

  bool bad_quote = false;
  std::size_t written_cells = 0;
  bool unevenly_spaced = false;

 private:
  std::string_view up_to_the_end() {
    const std::string_view text = rest_.substr(0, rest_.find_first_of(ends_));
    rest_.remove_prefix(text.size());
    return text;
  }

  std::string cell() {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(' '), rest_.size()));
    if (!rest_.starts_with('"')) {
      return std::string(up_to_the_end());
    }
    std::string text;
    for (std::size_t at = 1; at < rest_.size(); ++at) {
      if (rest_[at] == '"' && rest_.substr(++at, 1) != "\"") {
        rest_.remove_prefix(at);
        const std::string_view after = up_to_the_end();
        // A stray quote would otherwise swallow the rows up to the next one.
        bad_quote = bad_quote || (!trim(after).empty() && text.find('\n') != std::string::npos);
        return text.append(after);
      }
      text += rest_[at];
    }
    bad_quote = true;
    rest_ = {};
    return text;
  }

  std::string_view rest_;
  std::string ends_;
};

}  // namespace

std::vector<std::string> csv_cells(std::string_view row, char separator) {
  return RowReader(row, separator).next();
}

std::string csv_lines(std::string_view text) {
  if (text.find('\n') == std::string_view::npos) {
    return csv_text(text);
  }
  std::string cell;
  for (const std::string_view line : split(text, '\n')) {
    cell += cell.empty() ? (line.find_first_of("=+-@") == 0 ? "\"'" : "\"") : "\n";
    for (const char letter : plain_text(line)) {
      cell.append(letter == '"' ? 2 : 1, letter);
    }
  }
  return cell + '"';
}

std::string too_many_cells(std::size_t row_cells, std::size_t header_cells) {
  return fmt::format(
      "it has {} cells, and the header {}; a cell that holds the separator needs quotation marks", row_cells,
      header_cells);
}

CsvReader::CsvReader(TextStream& text, const std::function<bool(std::string_view)>& is_key) : text_(text) {
  constexpr std::size_t most_title_rows = 50;
  const std::string_view start = text_.ahead(most_row_bytes).substr(0, most_row_bytes);
  std::size_t header_end = 0;
  // The right separator is the one that cuts the header into the most cells.
  for (const char separator : {',', ';', '\t', '|'}) {
    RowReader trial(start, separator);
    for (std::size_t number = 1; trial.unread_bytes() > 0 && number <= most_title_rows; ++number) {
      std::vector<std::string> cells = trial.next();
      if (cells.size() > std::max<std::size_t>(header_.cells.size(), 1) &&
          std::any_of(cells.begin(), cells.begin() + std::min(cells.size(), most_columns), is_key)) {
        header_ = {.number = number, .cells = std::move(cells), .written_cells = trial.written_cells};
        separator_ = separator;
        header_end = start.size() - trial.unread_bytes();
        break;
      }
    }
  }
  text_.skip(header_end);
  row_number_ = header_.number;
  ended_ = header_.cells.empty();
  too_wide_ = header_.cells.size() > most_columns;
  header_.cells.resize(std::min(header_.cells.size(), most_columns));
}

std::optional<CsvReader::Row> CsvReader::next() {
  if (std::exchange(too_wide_, false)) {
    ended_ = true;
    return Row{header_.number, std::vector<std::string>(most_columns),
               fmt::format("it names more columns than the limit of {}", most_columns)};
  }
  while (!ended_) {
    const std::string_view text = text_.ahead(most_row_bytes + 1).substr(0, most_row_bytes + 1);
    if (text.empty()) {
      break;
    }
    RowReader reader(text, separator_);
    Row row{++row_number_, reader.next()};
    row.written_cells = reader.written_cells;
    row.unevenly_spaced = reader.unevenly_spaced;
    const std::size_t row_bytes = text.size() - reader.unread_bytes();
    text_.skip(row_bytes);
    ended_ = row_bytes > most_row_bytes;
    if (reader.bad_quote) {
      row.error = "a quotation mark is never closed";
    } else if (ended_) {
      row.error = fmt::format("it is longer than the limit of {} KiB", most_row_bytes >> 10U);
    } else if (row.cells.empty() || row.cells == header_.cells || text.starts_with('#')) {
      continue;
    } else if (row.cells.size() > header_.cells.size()) {
      row.error = too_many_cells(row.cells.size(), header_.cells.size());
    }
    row.cells.resize(header_.cells.size());
    return row;
  }
  return std::nullopt;
}

}  // namespace sarlut
