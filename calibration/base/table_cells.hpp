#pragma once

#include <array>
#include <optional>
#include <stdexcept>
#include <string_view>

#include "calibration/base/utc.hpp"

/// Cells of a table, as spreadsheets in any country write them. A cell that cannot be read throws
/// std::invalid_argument with the cause.
namespace sarlut {

/// A spreadsheet saves only the digits that it shows, so the step of the last one limits the precision.
template <typename Value>
struct Written {
  Value value{};
  double step = 0.0;  ///< In seconds for a time.
};

enum class DateOrder { day_first, month_first };
constexpr auto names_of(DateOrder /*kind*/) { return std::array{"dmy", "mdy"}; }

/// The date could be meant either way round, as 08/12/2023 can.
class AmbiguousDate : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

/// A date and a time with seconds, in UTC unless it has an offset: ISO 8601, `2023/08/12`, `12.08.2023`,
/// `8/12/2023 1:05:02.5 PM`, `12 Aug 2023`, Unix seconds, or a spreadsheet's count of days.
[[nodiscard]] Written<UtcTime> parse_time_cell(std::string_view text, std::optional<DateOrder> order);
/// The order that a date such as 13/08/2023 proves. Empty for any other text.
[[nodiscard]] std::optional<DateOrder> date_order_shown_by(std::string_view text);

/// Reads the numbers of one table. It learns the table's decimal mark from the cells that leave no doubt.
class NumberCells {
 public:
  explicit NumberCells(char separator) : separator_(separator) {}

  /// `1544118227.705`, `1.544.118.227,705` or `1,5441E+09`. Where the value cannot reach a thousand, `1,060`
  /// needs no other cell to explain it.
  [[nodiscard]] Written<double> parse(std::string_view text, bool may_reach_thousands);

 private:
  [[nodiscard]] std::optional<char> decimal_mark_of(std::string_view digits, bool may_reach_thousands);

  char separator_;
  std::optional<char> decimal_mark_;
};

/// True, yes or 1, and their opposites, also in the words of spreadsheets in other languages.
[[nodiscard]] bool parse_truth_cell(std::string_view text);

}  // namespace sarlut
