#include "calibration/base/table_cells.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "calibration/base/text.hpp"

namespace sarlut {
namespace {

constexpr std::string_view decimal_digits = "0123456789";

[[noreturn]] void refuse_cell(std::string_view text, std::string_view cause) {
  throw std::invalid_argument(fmt::format("'{}' {}", excerpt(text), cause));
}

[[noreturn]] void refuse_time_cell(std::string_view text) {
  refuse_cell(text, "is no date and time; write it like 2023-08-12T00:00:02.068298564Z");
}

bool is_all_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of(decimal_digits) == std::string_view::npos;
}

/// Takes the digits at the front.
std::string_view take_digits(std::string_view& text) {
  const std::string_view digits = text.substr(0, text.find_first_not_of(decimal_digits));
  text.remove_prefix(digits.size());
  return digits;
}

/// Takes a decimal mark and the digits after it, and returns those.
std::string_view take_decimals(std::string_view& text) {
  if (!text.starts_with('.') && !text.starts_with(',')) {
    return {};
  }
  text.remove_prefix(1);
  return take_digits(text);
}

double step_of(std::string_view decimals) { return std::pow(10.0, -static_cast<double>(decimals.size())); }

/// Unix seconds have nine or ten digits, and a spreadsheet's days since 30 December 1899 five.
std::optional<Written<UtcTime>> parse_time_count(std::string_view text) {
  const std::string_view whole = take_digits(text);
  const std::string_view decimals = take_decimals(text);
  const bool in_days = whole.size() == 5;
  if (!text.empty() || (!in_days && whole.size() != 9 && whole.size() != 10)) {
    return std::nullopt;
  }
  constexpr std::int64_t days_before_1970 = 25'569;
  const std::int64_t unit_s = in_days ? 86'400 : 1;
  const std::int64_t whole_s = (parse_integer(whole).value() - (in_days ? days_before_1970 : 0)) * unit_s;
  if (whole_s > 7'000'000'000 || (in_days && decimals.size() < 5)) {
    return std::nullopt;
  }
  const double fraction = parse_number(fmt::format("0.{}0", decimals)).value_or(0.0);
  return {
      {add_seconds(UtcTime(std::chrono::seconds(whole_s)), fraction * unit_s), step_of(decimals) * unit_s}};
}

/// In English, Portuguese, Spanish, French or German, by the first letters.
std::optional<int> month_named(std::string_view word) {
  constexpr std::array<std::string_view, 12> names{"JAN,ENE", "FEB,FEV",     "MAR",      "APR,ABR,AVR",
                                                   "MAY,MAI", "JUN,JUIN",    "JUL,JUIL", "AUG,AGO",
                                                   "SEP,SET", "OCT,OUT,OKT", "NOV",      "DEC,DEZ,DIC"};
  const auto* const found = std::ranges::find_if(names, [&](std::string_view spellings) {
    return std::ranges::any_of(split(spellings, ','),
                               [&](std::string_view one) { return word.starts_with(one); });
  });
  return found == names.end() ? std::nullopt : std::optional(static_cast<int>(found - names.begin()) + 1);
}

/// The numbers of a date in their order, and its month if that is a word. Other words, such as a weekday's
/// name, say nothing more.
struct DateParts {
  std::vector<std::string_view> numbers;
  std::optional<int> month;
  char separator = ' ';

  explicit DateParts(std::string_view date) {
    while (!date.empty()) {
      const std::string_view word = date.substr(0, date.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ"));
      if (const std::string_view digits = take_digits(date); !digits.empty()) {
        separator = numbers.empty() && !date.empty() ? date.front() : separator;
        numbers.push_back(digits);
      } else {
        const auto named = word.size() >= 3 ? month_named(word) : std::nullopt;
        month = named ? named : month;
        date.remove_prefix(std::max<std::size_t>(word.size(), 1));
      }
    }
  }

  [[nodiscard]] int number(std::size_t place) const {
    return numbers[place].size() <= 4 ? static_cast<int>(parse_integer(numbers[place]).value()) : 0;
  }
  [[nodiscard]] int year(std::size_t place) const {
    const int given = number(place);
    return numbers[place].size() == 2 ? given + (given < 70 ? 2000 : 1900) : given;
  }
  /// Day and month are numbers, and come before the year. With dashes, a short year may be the first number.
  [[nodiscard]] bool has_year_last() const {
    return numbers.size() == 3 && !month && numbers[0].size() <= 2 &&
           (numbers[2].size() == 4 || separator != '-');
  }
  [[nodiscard]] std::optional<DateOrder> shown_order() const {
    if (separator == '.' || number(0) > 12) {
      return DateOrder::day_first;
    }
    return number(1) > 12 ? std::optional(DateOrder::month_first) : std::nullopt;
  }
};

/// Empty for what is no date.
std::string iso_date(std::string_view date, std::optional<DateOrder> order) {
  const DateParts parts(date);
  const auto written = [](int year, int month, int day) {
    return fmt::format("{:04}-{:02}-{:02}", year, month, day);
  };
  if (parts.month && parts.numbers.size() == 2) {
    const bool year_first = parts.numbers[0].size() == 4;
    return written(parts.year(year_first ? 0 : 1), *parts.month, parts.number(year_first ? 1 : 0));
  }
  if (parts.numbers.size() == 3 && !parts.month && parts.numbers[0].size() == 4) {
    return written(parts.number(0), parts.number(1), parts.number(2));
  }
  if (parts.numbers.size() == 1 && parts.numbers[0].size() == 8) {
    const std::string_view digits = parts.numbers[0];
    return fmt::format("{}-{}-{}", digits.substr(0, 4), digits.substr(4, 2), digits.substr(6));
  }
  if (!parts.has_year_last()) {
    return "";
  }
  order = order ? order : parts.shown_order();
  if (!order && parts.number(0) != parts.number(1)) {
    throw AmbiguousDate(fmt::format("'{}' may have the day or the month first", excerpt(trim(date))));
  }
  const std::size_t day = order == DateOrder::month_first ? 1 : 0;
  return written(parts.year(2), parts.number(1 - day), parts.number(day));
}

/// In upper case, with the colons that the basic form of ISO 8601 leaves out.
std::string with_colons(std::string_view text) {
  std::string upper = to_upper(trim(text));
  if (upper.size() >= 15 && upper[8] == 'T' && is_all_digits(upper.substr(0, 8) + upper.substr(9, 6))) {
    upper.insert(13, ":").insert(11, ":");
  }
  return upper;
}

/// Where the hour begins. The date stands before it.
std::size_t start_of_clock(std::string_view text) {
  const std::size_t colon = text.find(':');
  return colon == std::string_view::npos || colon == 0 ? 0
                                                       : text.find_last_not_of(decimal_digits, colon - 1) + 1;
}

bool take_word(std::string_view& text, std::string_view word) {
  text = trim(text);
  const bool found = text.starts_with(word);
  text.remove_prefix(found ? word.size() : 0);
  return found;
}

/// Whether the marks in a whole number stand after every third digit.
bool is_grouped_in_threes(std::string_view whole) {
  const std::size_t first = whole.find_first_of(".,");
  for (std::size_t place = first; place < whole.size(); ++place) {
    if (((place - first) % 4 == 0) != (whole[place] == whole[first])) {
      return false;
    }
  }
  return first == std::string_view::npos || (first > 0 && (whole.size() - first) % 4 == 0);
}

}  // namespace

Written<UtcTime> parse_time_cell(std::string_view text, std::optional<DateOrder> order) {
  const std::string typed = with_colons(text);
  if (const auto counted = parse_time_count(typed)) {
    return *counted;
  }
  const std::string_view date = std::string_view(typed).substr(0, start_of_clock(typed));
  std::string_view rest = std::string_view(typed).substr(date.size());
  std::int64_t hour = parse_integer(take_digits(rest)).value_or(-1);
  if (date.empty() || !take_word(rest, ":")) {
    refuse_time_cell(text);
  }
  const std::string_view minute = take_digits(rest);
  if (!take_word(rest, ":")) {
    refuse_cell(text, "has no seconds; save the column as text, so that a spreadsheet keeps every digit");
  }
  const std::string_view second = take_digits(rest);
  const std::string_view decimals = take_decimals(rest);
  if (const bool afternoon = take_word(rest, "PM"); afternoon || take_word(rest, "AM")) {
    hour = hour > 12 ? -1 : hour % 12 + (afternoon ? 12 : 0);
  }
  static_cast<void>(take_word(rest, "UTC") || take_word(rest, "GMT"));
  const auto time = parse_utc(
      fmt::format("{}T{:02}:{}:{}.{}0{}", iso_date(date, order), hour, minute, second, decimals, trim(rest)));
  if (!time) {
    refuse_time_cell(text);
  }
  return {*time, step_of(decimals)};
}

std::optional<DateOrder> date_order_shown_by(std::string_view text) {
  const std::string typed = with_colons(text);
  const DateParts parts(std::string_view(typed).substr(0, start_of_clock(typed)));
  return parts.has_year_last() ? parts.shown_order() : std::nullopt;
}

std::optional<char> NumberCells::decimal_mark_of(std::string_view digits, bool may_reach_thousands) {
  const std::size_t first = digits.find_first_of(".,");
  const std::size_t last = digits.find_last_of(".,");
  if (last == std::string_view::npos) {
    return std::nullopt;
  }
  const char mark = digits[last];
  if (first != last && digits[first] == mark) {
    decimal_mark_ = mark == '.' ? ',' : '.';
    return std::nullopt;
  }
  const bool may_group = may_reach_thousands && first == last && last >= 1 && last <= 3 &&
                         digits.front() != '0' && digits.size() == last + 4;
  if (!may_group) {
    return decimal_mark_ = mark;
  }
  if (!decimal_mark_ && (mark != '.' || separator_ != ',')) {
    refuse_cell(digits, "may have a decimal mark or a separator of thousands; write it without the latter");
  }
  return decimal_mark_.value_or('.') == mark ? std::optional(mark) : std::nullopt;
}

Written<double> NumberCells::parse(std::string_view text, bool may_reach_thousands) {
  std::string typed = to_upper(text);
  std::erase_if(typed, [](char sign) { return sign == ' ' || sign == '\''; });
  const std::size_t sign_size = typed.starts_with('-') || typed.starts_with('+') ? 1 : 0;
  const std::size_t exponent_at = std::min(typed.find('E'), typed.size());
  const std::string_view digits = std::string_view(typed).substr(sign_size, exponent_at - sign_size);
  const std::string_view exponent = std::string_view(typed).substr(exponent_at);

  const auto mark = decimal_mark_of(digits, may_reach_thousands && exponent.empty());
  const std::size_t mark_at = mark ? digits.rfind(*mark) : digits.size();
  const std::string_view decimals = digits.substr(std::min(mark_at + 1, digits.size()));
  std::string whole(digits.substr(0, mark_at));
  const bool well_grouped = is_grouped_in_threes(whole);
  std::erase_if(whole, [](char sign) { return sign == '.' || sign == ','; });
  const auto value =
      parse_number(fmt::format("{}0{}.{}0{}", typed.substr(0, sign_size), whole, decimals, exponent));
  if (!value || !well_grouped || !is_all_digits(whole + std::string(decimals))) {
    refuse_cell(text, "is not a number");
  }
  return {*value, step_of(decimals) * parse_number(fmt::format("1{}", exponent)).value_or(0.0)};
}

bool parse_truth_cell(std::string_view text) {
  const auto is_among = [word = to_upper(trim(text))](std::string_view words) {
    return std::ranges::count(split(words, ','), word) > 0;
  };
  if (is_among("TRUE,T,YES,Y,1,VERDADEIRO,VERDADERO,VRAI,WAHR,VERO,SIM")) {
    return true;
  }
  if (!is_among("FALSE,F,NO,N,0,FALSO,FAUX,FALSCH,NAO,NãO,NÃO")) {
    refuse_cell(text, "is neither true nor false");
  }
  return false;
}

}  // namespace sarlut
