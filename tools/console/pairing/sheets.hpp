#pragma once

#include <string>
#include <vector>

#include "calibration/base/json.hpp"
#include "pipeline/mcc/store/store.hpp"

/// The console's tables in the form in which a pair shares them. A *sheet* is one case, the log entries that
/// have no case, or the accounts. Its *cells* are the parts that change independently, such as a field, an
/// item or an account. Neither holds a row's id, as those differ between consoles.
namespace sarlut::console {

inline constexpr const char* accounts_sheet = "accounts";
inline constexpr const char* loose_log_sheet = "log";

struct Cell {
  std::string name;
  std::string value;  ///< JSON, or empty for one that is removed.
};

/// The sheets of the cases that have a log entry after `entry_id`, as each change leaves one.
[[nodiscard]] std::vector<std::string> case_sheets_after(const mcc::Reader& from, mcc::Id entry_id);

/// In the order in which they are to be written.
[[nodiscard]] std::vector<Cell> read_sheet(const mcc::Reader& from, const std::string& sheet);

/// What the other console needs to begin a case that it lacks. Null for any other sheet.
[[nodiscard]] Json sheet_heading(const mcc::Reader& from, const std::string& sheet);

/// For an alarm: `case 003/2026`, `the accounts` or `the log`.
[[nodiscard]] std::string sheet_title(const mcc::Reader& from, const std::string& sheet);

/// Where a new case's number is taken, the backup's case gets a `B` after it on both consoles, with an alarm.
/// Throws std::exception for cells that cannot be written, such as would leave no administrator.
void write_sheet(mcc::Transaction& to, const std::string& sheet, const Json& heading,
                 const std::vector<Cell>& cells);

}  // namespace sarlut::console
