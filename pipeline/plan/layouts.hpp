#pragma once

#include "pipeline/plan/patterns.hpp"
#include "pipeline/plan/steps.hpp"

namespace sarlut::plan {

/// A rectangle in a plane: its corner behind and to the left, and the opposite one.
struct Box {
  Offset low;
  Offset high;

  [[nodiscard]] double length_nm() const { return high.ahead_nm - low.ahead_nm; }
  [[nodiscard]] double width_nm() const { return high.right_nm - low.right_nm; }
  [[nodiscard]] Path corners() const {
    return {low, {high.ahead_nm, low.right_nm}, high, {low.ahead_nm, high.right_nm}};
  }
};

/// One unit's part of an area.
struct Share {
  Box box;
  Path path;
  double coverage = 0.0;
};

/// One area, in a plane that faces along the first leg.
struct Layout {
  Plane plane;
  Box box;
  std::vector<Share> shares;  ///< For each unit. A contour search has none.
};

/// The length of the area around a line datum (Annex M, line 14).
[[nodiscard]] double line_area_length_nm(const Plan& plan);

/// Fits the plan's pattern around `centre`, which for two datums in one area lies halfway between them.
/// Throws FieldError where the units cannot fly it.
[[nodiscard]] Layout lay_out(Inputs& given, Plan& plan, Site centre);

}  // namespace sarlut::plan
