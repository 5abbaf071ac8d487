#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "calibration/base/names.hpp"
#include "calibration/base/site.hpp"
#include "calibration/base/utc.hpp"

namespace sarlut {

enum class FieldKind { text, long_text, password, number, integer, flag, choice, time, position };
constexpr auto names_of(FieldKind /*kind*/) {
  return std::array{"text", "long_text", "password", "number",  "integer",
                    "flag", "choice",    "time",     "position"};
}

/// One value that a user may give. The same description checks an API call, makes a command's option, and
/// draws a control of the console's forms.
struct InputField {
  std::string name;
  FieldKind kind = FieldKind::text;
  std::string help;  ///< For `--help`.
  bool required = false;
  bool repeated = false;
  std::vector<std::string> choices;
  double lowest = 0.0;
  double highest = 0.0;
  std::vector<std::string> labels;  ///< English and Portuguese, where the page does not have its own.
};
using InputFields = std::vector<InputField>;

[[nodiscard]] InputField number_field(std::string name, double lowest, double highest, std::string help = {});
[[nodiscard]] InputField integer_field(std::string name, double lowest, double highest,
                                       std::string help = {});
[[nodiscard]] InputField choice_field(std::string name, std::vector<std::string> choices,
                                      std::string help = {});
[[nodiscard]] InputField required(InputField field);
[[nodiscard]] InputField repeated(InputField field);

template <typename Enum>
[[nodiscard]] std::vector<std::string> choices_of() {
  const auto names = names_of(Enum{});
  return {names.begin(), names.end()};
}

/// Empty unless `word` is exactly one of the enumeration's names.
template <typename Enum>
[[nodiscard]] std::optional<Enum> find_choice(std::string_view word) {
  const auto names = names_of(Enum{});
  const auto found = std::find(names.begin(), names.end(), word);
  return found == names.end() ? std::nullopt : std::optional(static_cast<Enum>(found - names.begin()));
}

/// Bad input, with the field that it concerns.
class FieldError : public std::invalid_argument {
 public:
  FieldError(std::string field, std::string cause)
      : std::invalid_argument(field + ": " + cause), field_(std::move(field)), cause_(std::move(cause)) {}

  [[nodiscard]] const std::string& field() const { return field_; }
  [[nodiscard]] const std::string& cause() const { return cause_; }

 private:
  std::string field_;
  std::string cause_;
};

/// Names and values, not yet checked. A repeated field has a pair for each of its values.
using TypedValues = std::vector<std::pair<std::string, std::string>>;

/// Values that were checked against their fields, each in one standard spelling. A blank one counts as
/// absent.
class FieldValues {
 public:
  /// Throws FieldError for an unknown, missing or wrong value.
  FieldValues(const InputFields& fields, const TypedValues& values);

  [[nodiscard]] bool has(const std::string& name) const { return values_.contains(name); }
  /// Empty where absent.
  [[nodiscard]] std::string text(const std::string& name) const;
  [[nodiscard]] std::vector<std::string> texts(const std::string& name) const;
  [[nodiscard]] std::optional<double> number(const std::string& name) const;
  [[nodiscard]] double number_or(const std::string& name, double otherwise) const;
  /// For a number that only some inputs need. Throws FieldError with `reason` where it is absent.
  [[nodiscard]] double needed_number(const std::string& name, const std::string& reason) const;
  [[nodiscard]] std::optional<std::int64_t> integer(const std::string& name) const;
  [[nodiscard]] bool flag(const std::string& name) const { return text(name) == "true"; }
  [[nodiscard]] std::optional<UtcTime> time(const std::string& name) const;
  [[nodiscard]] std::optional<Site> position(const std::string& name) const;
  /// The enumeration's first value where absent.
  template <typename Enum>
  [[nodiscard]] Enum choice(const std::string& name) const {
    return has(name) ? parse_name<Enum>(text(name)) : Enum{};
  }

 private:
  std::map<std::string, std::vector<std::string>> values_;
};

}  // namespace sarlut
