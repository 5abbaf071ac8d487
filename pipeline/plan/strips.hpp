#pragma once

#include "pipeline/plan/plan.hpp"

namespace sarlut::plan {

/// A rectangle's sides, along the legs and across them.
struct Sides {
  double along_nm = 0.0;
  double across_nm = 0.0;
};

/// A rectangle that is cut into a strip for each unit, side by side.
struct Strips {
  Sides sides;
  std::vector<int> legs;  ///< For each unit. Its strip is this many of its spacings wide.
};

/// Each unit takes as many legs of this length as it has time for. Empty if one has time for none, or if its
/// legs would be shorter than the step between them.
[[nodiscard]] std::optional<Strips> strips_of_length(const std::vector<SearchUnit>& units, double along_nm);

/// The rectangle nearest to `wanted`, and no less than `least`, in which each unit has time for a whole
/// number of legs (Annex M, line 16a). Empty if there is none.
[[nodiscard]] std::optional<Strips> fit_strips(const std::vector<SearchUnit>& units, Sides wanted,
                                               Sides least);

}  // namespace sarlut::plan
