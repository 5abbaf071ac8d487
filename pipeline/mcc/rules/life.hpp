#pragma once

#include "pipeline/mcc/model/records.hpp"

/// The life of an alert. It has three parts, which move independently:
///
///     operator   waiting --acknowledgement--> acknowledged --news--> waiting; either --outcome--> closed
///     signal     heard --signal_ended--> ended --signal_returned--> heard
///     messages   flowing --suppression--> suppressed --resumption--> flowing
///
/// Nothing leads out of `closed`: news of its beacon raises a new alert. What happens while it is suppressed
/// is owed to the centres until it has been posted. Four things hold in any order of events, which
/// tests/pipeline/mcc/rules/life_test.cpp checks on random histories:
///
/// 1. A detection that is no test and brings news belongs to an open alert that waits to be acknowledged.
/// 2. Each responsible centre has been delivered the latest position, status and registry data, or the
///    console's bar shows that it has not.
/// 3. An action applies to the alert that was on the screen, once, and wholly or not at all.
/// 4. No edit drops data that it did not name.
namespace sarlut::mcc {

enum class Happening {
  news,
  signal_ended,
  forgotten,  ///< Ends it after a long silence, of which nobody is told.
  signal_returned,
  foreign_registry_data,
  acknowledgement,
  suppression,
  resumption,
  outcome,
  all_posted,
};

/// `who` is needed for an acknowledgement. Throws std::logic_error for news of a closed alert.
void advance(Alert& alert, Happening happening, const std::string& who = {});

/// Whether something is owed that may be posted now.
[[nodiscard]] bool must_catch_up(const Alert& alert);

}  // namespace sarlut::mcc
