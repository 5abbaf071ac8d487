#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "pipeline/mcc/model/records.hpp"

namespace sarlut::mcc {

/// Capitals and digits alone, so that texts compare however they were typed. Letters of other scripts stay.
[[nodiscard]] std::string squeezed(std::string_view text);

/// Where searches look for an entry: its fields, and the aircraft or vessel that its hex ID is coded for.
[[nodiscard]] std::string search_text(const Registration& entry);

/// The words of a search, each of which an entry must hold.
[[nodiscard]] std::vector<std::string> search_words(std::string_view typed);

}  // namespace sarlut::mcc
