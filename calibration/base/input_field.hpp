#pragma once

#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "tools/console/forms/form_json.hpp"

namespace sarlut::console {

enum class Kind { text, long_text, password, number, integer, flag, choice, time, position };

/// One input. The same description checks an API call, makes a command's option, and draws the page's form.
struct Field {
  std::string name;
  Kind kind = Kind::text;
  bool required = false;
  std::vector<std::string> choices;
  double lowest = 0.0;
  double highest = 0.0;
  bool repeated = false;
  std::string help;                 ///< For `--help`.
  std::vector<std::string> labels;  ///< English and Portuguese, where the page does not have its own.
};
using Fields = std::vector<Field>;

[[nodiscard]] Json describe(const Fields& fields);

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

/// The thing asked for does not exist.
class NotFound : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The request is sound, but the present state forbids it.
class Conflict : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Point {
  double lat_deg = 0.0;
  double lon_deg = 0.0;
};

/// A decimal comma is taken for a point, unless it could separate thousands. Throws std::invalid_argument.
[[nodiscard]] double parse_typed_number(std::string_view text);
/// `-8.5,-34.25`, `-8,5; -34,25`, `8.5S 34.25W` or `08 30.0 S 034 15.0 W`. Throws std::invalid_argument.
[[nodiscard]] Point parse_typed_point(std::string_view text);

/// Checked values for `fields`, which must outlive it. A blank value is an absent one.
class Form {
 public:
  static constexpr std::size_t most_text_bytes = 200;
  static constexpr std::size_t most_long_text_bytes = 10'000;
  static constexpr std::size_t most_repeats = 50;
  using Values = std::vector<std::pair<std::string, std::string>>;

  /// Throws FieldError for an unknown, missing or wrong value.
  Form(const Fields& fields, const Values& values);

  [[nodiscard]] bool has(const std::string& name) const { return values_.contains(name); }
  /// Empty where absent.
  [[nodiscard]] std::string text(const std::string& name) const;
  [[nodiscard]] std::vector<std::string> texts(const std::string& name) const;
  [[nodiscard]] std::optional<double> number(const std::string& name) const;
  /// Throws FieldError with `reason` where the number is absent.
  [[nodiscard]] double needed_number(const std::string& name, const std::string& reason) const;
  [[nodiscard]] bool flag(const std::string& name) const { return text(name) == "true"; }
  [[nodiscard]] std::optional<UtcTime> time(const std::string& name) const;
  [[nodiscard]] std::optional<Point> point(const std::string& name) const;

  /// An object that gives the same form again.
  [[nodiscard]] Json json() const;

 private:
  const Fields* fields_;
  std::map<std::string, std::vector<std::string>> values_;
};

}  // namespace sarlut::console
