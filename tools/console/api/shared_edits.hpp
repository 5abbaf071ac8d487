#pragma once

#include "tools/console/api/records.hpp"

/// Edits of the records that are not the cases': those of the MCC, and accounts.
namespace sarlut::console {

/// Calls `write` unless `wanted` clashes with what `read` gives, and puts the old and new values into the
/// audit trail. It lets one such edit run at a time. The answer lists the fields that were `merged`.
[[nodiscard]] Json make_edit(Call& call, const std::function<Record()>& read, const Record& wanted,
                             const std::function<void()>& write);

/// For the outcome of the alert that the call names. The logs of the alert's cases get the change too.
[[nodiscard]] Json edit_outcome(Api& api, Call& call, const FieldValues& given,
                                const std::function<void()>& write);

/// Empty while the alert's inquiry has none.
[[nodiscard]] std::optional<AlertOutcome> outcome_of(const Api& api, const mcc::Alert& alert);

}  // namespace sarlut::console
