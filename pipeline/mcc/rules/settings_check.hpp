#pragma once

#include "pipeline/mcc/rules/geography.hpp"

namespace sarlut::mcc {

/// What can be used but is probably a mistake, and would send an alert to the wrong centre or to none.
[[nodiscard]] std::vector<std::string> doubts_about(const Settings& settings, const Geography& geography);

/// A line for each region: where it lies, and who answers for it.
[[nodiscard]] std::vector<std::string> regions_in_words(const Settings& settings, const Geography& geography);

}  // namespace sarlut::mcc
