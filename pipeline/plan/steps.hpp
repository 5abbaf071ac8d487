#pragma once

#include <cmath>
#include <functional>
#include "pipeline/plan/inputs.hpp"
#include "pipeline/plan/plan.hpp"

/// The steps of a plan, in the order of the worksheets in MCA 64-3. Each fills in its part of `plan`, and
/// adds its lines to the working.
namespace sarlut::plan {

/// An end of a line datum is certain where it is a port (Annex M, line 2b).
enum class UncertainEnds { both_ends, start_only, end_only, neither_end };
constexpr auto names_of(UncertainEnds /*kind*/) {
  return std::array{"both_ends", "start_only", "end_only", "neither_end"};
}

/// Where the object has drifted to (Annex G), and how well that is known (Annex K).
void find_datum(Inputs& given, Plan& plan);
/// How much the units can search (Annex L).
void add_up_effort(Inputs& given, Plan& plan);
/// The radius and the track spacing that make most of the effort (Annex M, lines 1 to 13). Each unit goes
/// `transit_nm` from one area to the other without searching.
void allocate_effort(Inputs& given, Plan& plan, double transit_nm);
/// The corners of each area, each unit's route in it, and the coverage that they give (Annex M, lines 14 to
/// 16, and 4.5.1).
void draw_areas(Inputs& given, Plan& plan);

[[nodiscard]] std::string route_name(const std::string& area, int unit);

[[nodiscard]] inline bool is_sweep(Pattern pattern) {
  return pattern == Pattern::parallel_sweep || pattern == Pattern::creeping_line;
}

/// A visual search with a terrain factor. Homing has one at sea too.
[[nodiscard]] inline bool is_over_land(const Inputs& given) {
  return given.has("terrain_factor") && !given.has("homing_height_ft");
}

/// The narrowest spacing that the unit can turn in (4.4.7.3).
[[nodiscard]] inline double least_spacing_nm(const SearchUnit& unit) {
  return unit.kind == UnitKind::surface ? 0.0 : turn_diameter_nm(unit.speed_kt);
}

inline constexpr double default_spacing_step_nm = 0.1;

[[nodiscard]] inline double fewest_spacing_steps(const SearchUnit& unit, double step_nm) {
  return std::max(1.0, std::ceil(least_spacing_nm(unit) / step_nm - 1e-9));
}

/// A column of the worksheet for each of `items`.
template <typename Items, typename Read>
[[nodiscard]] std::vector<StepValue> for_each_of(const Items& items, Read read) {
  std::vector<StepValue> values;
  values.reserve(items.size());
  for (const auto& item : items) {
    values.emplace_back(std::invoke(read, item));
  }
  return values;
}

}  // namespace sarlut::plan
