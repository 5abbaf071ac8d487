#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "drivers/recording/hdf5/library.hpp"

namespace sarlut::drivers::hdf5 {

/// The content of an attribute, a small dataset or one column of a table, in whatever type it was stored.
class Values {
 public:
  /// Empty if there is no such attribute.
  [[nodiscard]] static std::optional<Values> attribute(hid_t owner, const std::string& name);
  /// Empty if there is no such dataset. More than 64 MiB is refused.
  [[nodiscard]] static std::optional<Values> dataset(hid_t group, const std::string& name);

  /// One member of a compound type.
  [[nodiscard]] Values column(const std::string& member) &&;

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::vector<double> numbers() const;
  [[nodiscard]] std::vector<std::int64_t> integers() const;
  /// Of fixed or variable length, without padding.
  [[nodiscard]] std::vector<std::string> texts() const;

 private:
  Values(Handle object, std::string name);
  void read(hid_t memory_type, void* into) const;

  Handle object_;
  std::string name_;
  Handle type_;
  std::string member_;
  std::size_t size_ = 0;
};

// An attribute's single value, or empty if the attribute is absent.
[[nodiscard]] std::optional<double> number_attribute(hid_t owner, const std::string& name);
[[nodiscard]] std::optional<std::int64_t> integer_attribute(hid_t owner, const std::string& name);
[[nodiscard]] std::optional<std::string> text_attribute(hid_t owner, const std::string& name);

}  // namespace sarlut::drivers::hdf5
