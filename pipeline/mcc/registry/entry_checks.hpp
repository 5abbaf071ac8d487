#pragma once

#include "pipeline/beacon/message/decoded.hpp"
#include "pipeline/mcc/model/forms.hpp"
#include "pipeline/mcc/model/settings.hpp"

/// What the registry accepts. Each refusal is a std::invalid_argument.
namespace sarlut::mcc {

/// Refuses all but an identity whose position bits have their defaults.
[[nodiscard]] beacon::Decoded checked_identity(std::string_view typed);

/// `fields` with the `given` ones checked and put in their place. An empty one clears its field.
[[nodiscard]] FieldMap overlaid(const Settings& settings, FieldMap fields, const FieldMap& given);

/// Refuses an entry with no owner or nobody to call, and one that its hex ID contradicts.
void check_entry(const Settings& settings, const beacon::Decoded& decoded, const FieldMap& fields);

/// Refuses a national beacon that is not coded as the settings want, unless its entry says why. The contacts
/// of such a beacon are still needed on the day that it is heard.
void check_coding(const Settings& settings, const beacon::Decoded& decoded, const FieldMap& fields);

}  // namespace sarlut::mcc
