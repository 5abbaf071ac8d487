#pragma once

#include <set>

#include "calibration/base/input_field.hpp"

namespace sarlut::plan {

/// A plan's inputs, which remember whether they were read. A coordinator who typed a value believes that the
/// plan allows for it, so one that no step read is refused.
class Inputs {
 public:
  explicit Inputs(const FieldValues& values) : values_(&values) {}

  /// Asking does not count as using.
  [[nodiscard]] bool has(const std::string& name) const;
  /// Marks the input as used, and reads it.
  template <typename Result>
  [[nodiscard]] Result use(const std::string& name, Result (FieldValues::*read)(const std::string&) const) {
    used_.insert(name);
    return (values_->*read)(name);
  }
  [[nodiscard]] std::string text(const std::string& name) { return use(name, &FieldValues::text); }
  [[nodiscard]] bool flag(const std::string& name) { return use(name, &FieldValues::flag); }
  [[nodiscard]] std::optional<double> number(const std::string& name) {
    return use(name, &FieldValues::number);
  }
  [[nodiscard]] double number_or(const std::string& name, double otherwise);
  [[nodiscard]] double needed_number(const std::string& name, const std::string& reason);
  template <typename Enum>
  [[nodiscard]] Enum choice(const std::string& name) {
    return use(name, &FieldValues::choice<Enum>);
  }

  /// Throws FieldError where two fields that stand for each other are both given.
  void refuse_both(const std::string& first, const std::string& second) const;
  /// Throws UnusedInput.
  void refuse_unused() const;
  [[nodiscard]] TypedValues all() const;

 private:
  const FieldValues* values_;
  std::set<std::string> used_;
};

}  // namespace sarlut::plan
