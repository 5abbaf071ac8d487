#pragma once

#include <array>
#include <string>

#include "calibration/base/json.hpp"
#include "pipeline/beacon_check/check.hpp"

namespace sarlut::beacon_check {

/// One line of `check-beacon --json`.
[[nodiscard]] Json burst_json(const CheckedBurst& burst);

/// `PASS`, `FAIL` or `no verdict`.
[[nodiscard]] std::string_view verdict_word(std::optional<bool> pass);
/// The beacon and the burst, in a line.
[[nodiscard]] std::string burst_heading(const CheckedBurst& burst);
/// The burst's verdict in a sentence, which names what failed and counts what has no verdict.
[[nodiscard]] std::string burst_verdict(const CheckedBurst& burst);

using CheckCells = std::array<std::string, 5>;
/// A table with its headings: the check, the value, the limits, the verdict and the note.
[[nodiscard]] std::vector<CheckCells> check_table(const CheckedBurst& burst);
/// All of these for a terminal.
[[nodiscard]] std::string burst_text(const CheckedBurst& burst);

}  // namespace sarlut::beacon_check
