#include "pipeline/mcc/spreadsheet.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "calibration/text.hpp"

namespace sarlut::mcc {
namespace {

/// Spreadsheets on Windows save code page 1252, whose punctuation Latin-1 takes for control characters.
std::string with_windows_punctuation(std::string text) {
  constexpr std::array<std::pair<char, std::string_view>, 12> signs{{{'\x80', "€"},
                                                                     {'\x85', "…"},
                                                                     {'\x8A', "Š"},
                                                                     {'\x8E', "Ž"},
                                                                     {'\x91', "‘"},
                                                                     {'\x92', "’"},
                                                                     {'\x93', "“"},
                                                                     {'\x94', "”"},
                                                                     {'\x96', "–"},
                                                                     {'\x97', "—"},
                                                                     {'\x9A', "š"},
                                                                     {'\x9E', "ž"}}};
  std::string mended;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const auto* sign = text[at] == '\xC2'
                           ? std::ranges::find(signs, text[at + 1], &std::pair<char, std::string_view>::first)
                           : signs.end();
    if (sign != signs.end()) {
      mended += sign->second;
      ++at;
    } else {
      mended += text[at];
    }
  }
  return mended;
}

/// Takes off what keeps a spreadsheet from reading a cell as a number or a formula.
std::string unguarded(std::string_view cell) {
  cell = calibration::trim(cell);
  if (cell.size() >= 3 && cell.starts_with("=\"") && cell.ends_with('"')) {
    cell = cell.substr(2, cell.size() - 3);
  } else if (cell.size() > 1 && cell.front() == '\'' &&
             std::string_view("=+-@0123456789").find(cell[1]) != std::string_view::npos) {
    cell.remove_prefix(1);
  }
  return std::string(cell);
}

/// RFC 4180, one row at a time.
class RowReader {
 public:
  RowReader(std::string_view text, char separator) : rest_(text), ends_{separator, '\n'} {}

  [[nodiscard]] bool done() const { return rest_.empty(); }

  std::vector<std::string> next() {
    std::vector<std::string> cells;
    ++line;
    for (bool more = true; more;) {
      cells.push_back(unguarded(cell()));
      more = rest_.starts_with(ends_[0]);
      rest_.remove_prefix(rest_.empty() ? 0 : 1);
    }
    while (!cells.empty() && cells.back().empty()) {
      cells.pop_back();
    }
    return cells;
  }

  std::size_t line = 0;
  bool bad_quote = false;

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
        bad_quote = bad_quote || (!calibration::trim(after).empty() && text.find('\n') != std::string::npos);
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

Sheet read_sheet(std::string_view bytes, const std::function<bool(std::string_view)>& is_key) {
  const std::string text = with_windows_punctuation(calibration::clean_text(bytes));
  constexpr std::size_t most_title_rows = 50;
  Sheet sheet;
  std::optional<RowReader> reader;
  for (const char separator : {',', ';', '\t', '|'}) {
    RowReader trial(text, separator);
    while (!trial.done() && trial.line < most_title_rows) {
      const std::vector<std::string> cells = trial.next();
      if (cells.size() > std::max<std::size_t>(sheet.header.size(), 1) &&
          std::ranges::any_of(cells, is_key)) {
        sheet.header = cells;
        sheet.header_line = trial.line;
        reader = trial;
        break;
      }
    }
  }
  while (reader && !reader->done()) {
    reader->bad_quote = false;
    std::vector<std::string> cells = reader->next();
    if (reader->bad_quote) {
      sheet.errors.push_back({reader->line, "a quotation mark is never closed"});
    } else if (cells.size() > sheet.header.size()) {
      sheet.errors.push_back(
          {reader->line,
           fmt::format(
               "it has {} cells, and the header {}; a cell that holds the separator needs quotation marks",
               cells.size(), sheet.header.size())});
    } else if (!cells.empty() && cells != sheet.header) {
      cells.resize(sheet.header.size());
      sheet.rows.push_back({reader->line, std::move(cells)});
    }
  }
  return sheet;
}

}  // namespace sarlut::mcc
