#pragma once

#include "pipeline/mcc/intake/intake.hpp"

/// How two consoles keep in step (L5 to L10).
///
/// Both run every incoming message through the rules, but the one that stands by holds the resulting letters
/// unnumbered. The one on duty records each operation, with the letters that it numbered, in the stream
/// before any of them leaves. The other replaces what it holds for that operation by those letters, and lets
/// them go once it hears that they were delivered. So at any moment it holds all that may not have arrived,
/// and knows every number that may have been used.
///
/// Both may be on duty, when one cannot reach the server or for a moment at a change. So a letter leaves
/// under its own number only once its record is in the stream, and all before it has been read: a record
/// there that uses the same number moves the letter to a reserve number. So does a stream that is out of
/// reach.

namespace sarlut::mcc {

/// Takes in a record of the other console's.
void follow_record(Transaction& to, const Settings& settings, Intake& intake, const std::string& text);

/// `delivered` is the other console's store::delivered_so_far. Returns whether any letter was let go.
bool let_go_delivered(Transaction& to, const FieldMap& delivered);

/// Sends what is held. With `notice`, the MCCs and the centres are told.
void take_duty(Transaction& to, const Settings& settings, const std::string& notice);

}  // namespace sarlut::mcc
