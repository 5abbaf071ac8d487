#pragma once

#include "calibration/base/input_field.hpp"
#include "calibration/base/json.hpp"

/// A form is a named list of input fields. These are its JSON: the description, and the values in and out.
namespace sarlut::console {

/// What the page needs to draw the field's control.
[[nodiscard]] Json field_json(const InputField& field);

/// The members of a flat object as text, one pair for each element of a list; null is left out. Anything
/// else throws std::invalid_argument.
[[nodiscard]] TypedValues flat_members(std::string_view json);
/// The reverse: the text of an object from which `flat_members` gives the same values again.
[[nodiscard]] std::string flat_object(const InputFields& fields, const FieldValues& values);

}  // namespace sarlut::console
