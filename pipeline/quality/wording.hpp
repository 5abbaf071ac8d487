#pragma once

#include "calibration/base/json.hpp"
#include "pipeline/quality/assessment.hpp"

namespace sarlut::quality {

/// `rows`, `requirements`, `outages` and the points of the plots. The other forms show the same figures.
[[nodiscard]] Json assessment_json(const Assessment& assessment);

/// For a terminal. Rows of one channel and one beacon are left out unless `in_full`.
[[nodiscard]] std::string assessment_text(const Assessment& assessment, bool in_full);

/// The rows.
[[nodiscard]] std::string assessment_csv(const Assessment& assessment);
[[nodiscard]] std::string requirements_csv(const Assessment& assessment);

/// One page to print, which needs no network.
[[nodiscard]] std::string assessment_page(const Assessment& assessment, std::string_view version);

/// With its headings first.
using Cells = std::vector<std::vector<std::string>>;

struct Tables {
  Cells requirements;
  Cells rows;
  Cells outages;
};

[[nodiscard]] Tables tables_of(const Assessment& assessment, bool in_full);

}  // namespace sarlut::quality
