#include <fmt/core.h>

#include "calibration/base/text.hpp"
#include "calibration/orbits/elements/element_text.hpp"
#include "calibration/orbits/satellites/satellites.hpp"

namespace sarlut::calibration {
namespace {

constexpr std::size_t tle_columns = 68;  // Without the check digit, which some sources leave out.

bool is_tle_line(std::string_view line, char number) {
  constexpr std::size_t longest_name = 30;
  return line.size() > longest_name && line[0] == number && (line[1] == ' ' || line[1] == '\t');
}

/// One line of a set. Columns count from 1, as in the format's definition (Spacetrack Report No. 3).
class TleLine {
 public:
  explicit TleLine(std::string_view text) : text_(text) {
    if (text.size() < tle_columns) {
      throw OrbitError(fmt::format(
          "the set's line {} has {} columns, not 69; it was cut, or spaces were lost", text[0], text.size()));
    }
    if (text.size() > tle_columns && text[tle_columns] != ' ' && !checks(0) && !checks(2)) {
      throw OrbitError(fmt::format("the set's line {} does not match its check digit", text[0]));
    }
  }

  [[nodiscard]] std::string_view columns(std::size_t first, std::size_t last) const {
    return text_.substr(first - 1, last - first + 1);
  }

  [[nodiscard]] double number(std::string_view name, std::size_t first, std::size_t last) const {
    return require(name, parse_number(columns(first, last)), first, last);
  }

  /// Digits after an implied decimal point.
  [[nodiscard]] double fraction(std::string_view name, std::size_t first, std::size_t last) const {
    return require(name, parse_number("0." + zero_filled(first, last)), first, last);
  }

  /// `-12345-4` is -0.12345e-4.
  [[nodiscard]] double exponential(std::string_view name, std::size_t first) const {
    const std::string text =
        fmt::format("{}0.{}e{}", columns(first, first), zero_filled(first + 1, first + 5),
                    zero_filled(first + 6, first + 7));
    return require(name, parse_number(text), first, first + 7);
  }

  [[nodiscard]] int catalogue_number() const {
    return require("catalogue number", parse_catalogue_number(columns(3, 7)), 3, 7);
  }

  [[nodiscard]] UtcTime epoch() const {
    const auto year = static_cast<int>(require("epoch's year", parse_integer(columns(19, 20)), 19, 20));
    return epoch_from_day_of_year(year + (year < 57 ? 2000 : 1900), number("epoch's day", 21, 32));
  }

 private:
  /// Some old sources count a plus sign as 2.
  [[nodiscard]] bool checks(int plus_weight) const {
    int sum = 0;
    for (const char sign : text_.substr(0, tle_columns)) {
      sum += sign >= '0' && sign <= '9' ? sign - '0' : 0;
      sum += (sign == '-' ? 1 : 0) + (sign == '+' ? plus_weight : 0);
    }
    return text_[tle_columns] == '0' + sum % 10;
  }

  [[nodiscard]] std::string zero_filled(std::size_t first, std::size_t last) const {
    std::string digits(columns(first, last));
    for (char& digit : digits) {
      digit = digit == ' ' ? '0' : digit;
    }
    return digits;
  }

  template <typename Value>
  [[nodiscard]] Value require(std::string_view name, std::optional<Value> value, std::size_t first,
                              std::size_t last) const {
    if (!value) {
      throw OrbitError(fmt::format("the {} '{}' is not a number", name, excerpt(columns(first, last))));
    }
    return *value;
  }

  std::string_view text_;
};

ElementSet element_set_from_tle(std::string_view name, const TleLine& first, const TleLine& second) {
  if (first.catalogue_number() != second.catalogue_number()) {
    throw OrbitError("the set's two lines are of different satellites");
  }
  if (first.columns(63, 63) == "4") {
    throw OrbitError("the set is for SGP4-XP, which is another theory than SGP4");
  }
  return {.name = std::string(name.starts_with("0 ") ? name.substr(2) : name),
          .norad_id = first.catalogue_number(),
          .epoch = first.epoch(),
          .mean_motion_rev_per_day = second.number("mean motion", 53, 63),
          .eccentricity = second.fraction("eccentricity", 27, 33),
          .inclination_deg = second.number("inclination", 9, 16),
          .node_deg = second.number("ascending node", 18, 25),
          .perigee_deg = second.number("argument of perigee", 35, 42),
          .mean_anomaly_deg = second.number("mean anomaly", 44, 51),
          .bstar = first.exponential("drag term", 54)};
}

}  // namespace

void read_tle(std::string_view text, SetCollector& collector) {
  std::string_view name;
  std::string_view first;  // A line 1 that waits for its line 2.
  std::size_t first_number = 0;
  std::size_t number = 0;
  const auto drop_first = [&] {
    if (!first.empty()) {
      collector.reject("line", first_number, "the set has no line 2");
      name = first = {};
    }
  };
  for (const std::string_view line : split(text, '\n')) {
    ++number;
    if (is_tle_line(line, '1')) {
      drop_first();
      first = line;
      first_number = number;
    } else if (is_tle_line(line, '2') && first.empty()) {
      collector.reject("line", number, "the set has no line 1");
    } else if (is_tle_line(line, '2')) {
      collector.attempt("line", first_number,
                        [&] { return element_set_from_tle(name, TleLine(first), TleLine(line)); });
      name = first = {};
    } else if (!line.empty() && !line.starts_with('#')) {
      drop_first();
      name = line;
    }
  }
  drop_first();
}

}  // namespace sarlut::calibration
