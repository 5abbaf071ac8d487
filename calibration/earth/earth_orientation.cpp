#include "calibration/earth/earth_orientation.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "calibration/base/text.hpp"
#include "calibration/earth/frames.hpp"

namespace sarlut::calibration {
namespace {

/// The modified Julian date, the pole's x and y, and UT1 - UTC.
using OrientationCells = std::array<std::string_view, 4>;

std::optional<OrientationCells> orientation_cells(std::string_view line) {
  // In `finals` the columns are fixed, and a letter tells measured from predicted values.
  const auto is_flag = [&](std::size_t index) { return line[index] == 'I' || line[index] == 'P'; };
  if (line.size() >= 68 && is_flag(16) && is_flag(57)) {
    return OrientationCells{line.substr(7, 8), line.substr(18, 9), line.substr(37, 9), line.substr(58, 10)};
  }
  // The other forms have a date of one to four cells, and then the four in a row.
  std::vector<std::string_view> cells = split(line, line.find(',') == std::string_view::npos ? ' ' : ',');
  std::erase(cells, "");
  for (std::size_t first = 1; first <= 4 && first + 4 <= cells.size(); ++first) {
    if (parse_number(cells[first]).value_or(0.0) > 30'000.0) {
      return OrientationCells{cells[first], cells[first + 1], cells[first + 2], cells[first + 3]};
    }
  }
  return std::nullopt;
}

}  // namespace

bool EarthOrientationTable::add_text(std::string_view bytes) {
  const std::string text = clean_text(bytes);
  bool found = false;
  for (const std::string_view line : untrimmed_lines(text)) {
    const auto cells = orientation_cells(line).value_or(OrientationCells{});
    const auto value = [&](std::size_t index) { return parse_number(cells.at(index)).value_or(1e9); };
    if (value(0) > 30'000.0 && value(0) < 100'000.0 &&
        std::max({std::abs(value(1)), std::abs(value(2)), std::abs(value(3))}) < 1.0) {
      days_[value(0)] = {value(1), value(2), value(3)};
      found = true;
    }
  }
  return found;
}

std::optional<EarthOrientation> EarthOrientationTable::at(UtcTime time) const {
  if (days_.empty()) {
    return std::nullopt;
  }
  const double date = 40'587.0 + seconds_between(UtcTime{}, time) / 86'400.0;
  const auto next = days_.upper_bound(date);
  const auto& [early_date, early] = *(next == days_.begin() ? next : std::prev(next));
  const auto& [late_date, late] = *(next == days_.end() ? std::prev(next) : next);
  if (std::min(std::abs(date - early_date), std::abs(late_date - date)) > 1.0) {
    return std::nullopt;
  }
  const double share = late_date > early_date ? (date - early_date) / (late_date - early_date) : 0.0;
  // A leap second falls at the end of the earlier day.
  const double change_s = std::remainder(late.ut1_minus_utc_s - early.ut1_minus_utc_s, 1.0);
  return EarthOrientation{early.ut1_minus_utc_s + share * change_s,
                          std::lerp(early.pole_x_arcsec, late.pole_x_arcsec, share),
                          std::lerp(early.pole_y_arcsec, late.pole_y_arcsec, share)};
}

}  // namespace sarlut::calibration
