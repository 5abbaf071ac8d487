#pragma once

#include <map>
#include <string>

#include "calibration/base/utc.hpp"

namespace sarlut::mcc {

/// Texts by name: what was filled in on a form, or a record for the other console.
using FieldMap = std::map<std::string, std::string>;

/// Empty where it is absent.
[[nodiscard]] const std::string& field(const FieldMap& form, const std::string& name);
[[nodiscard]] UtcTime time_in(const FieldMap& form, const std::string& name);
[[nodiscard]] std::string time_field(UtcTime time);

[[nodiscard]] std::string encode_fields(const FieldMap& form);
/// Throws std::invalid_argument for anything but a JSON object of strings.
[[nodiscard]] FieldMap decode_fields(const std::string& text);

/// A user's text as it is stored: valid UTF-8 on one line. Throws std::invalid_argument, with `name`, if it
/// is longer than `longest` bytes.
[[nodiscard]] std::string checked_text(std::string_view text, std::string_view name, std::size_t longest);
/// The same with its line breaks kept.
[[nodiscard]] std::string checked_lines(std::string_view text, std::string_view name, std::size_t longest);

}  // namespace sarlut::mcc
