#include <fmt/format.h>

#include "pipeline/plan/formulas.hpp"
#include "pipeline/plan/plan.hpp"

namespace sarlut::console::plan {
namespace {

Field ranged(std::string name, double lowest, double highest, std::string help, Kind kind = Kind::number) {
  return {
      .name = std::move(name), .kind = kind, .lowest = lowest, .highest = highest, .help = std::move(help)};
}

Field one_of(std::string name, std::vector<std::string> choices, std::string_view help) {
  std::string text = fmt::format("{}: {}", help, fmt::join(choices, ", "));
  return {
      .name = std::move(name), .kind = Kind::choice, .choices = std::move(choices), .help = std::move(text)};
}

}  // namespace

const Fields& fields() {
  static const Fields all{
      {.name = "position", .kind = Kind::position, .required = true, .help = "The last known position"},
      {.name = "line_end", .kind = Kind::position, .help = "The other end, where the datum is a line"},
      one_of("fix", fix_names(), "How the position was fixed"),
      ranged("fix_error_nm", 0, 500, "Or the fix's probable (50 %) error"),
      ranged("inertial_hours", 0, 48, "Hours since an inertial system was aligned"),
      one_of("craft", craft_names(), "The craft, for dead reckoning and for an unknown fix"),
      ranged("reckoned_nm", 0, 5000, "Distance travelled since the fix"),
      ranged("glide_nm", 0, 200, "Glide distance"),
      ranged("unit_error_nm", 0, 100, "The search unit's position error; 0.1, as with GPS, if left out"),
      ranged("drift_hours", 0, 1000, "Time from the position to the search"),
      ranged("current_kt", 0, 15, "Total water current"),
      ranged("current_toward_deg", 0, 360, "Where the current sets, true"),
      ranged("wind_kt", 0, 200, "Wind speed"),
      ranged("wind_from_deg", 0, 360, "Where the wind blows from, true"),
      ranged("leeway_kt", 0, 15, "The object's leeway speed"),
      ranged("divergence_deg", 0, 90, "The leeway's angle to each side of downwind"),
      ranged("drift_error_kt", 0, 10,
             "Error of the drift speed; 0.3 for each of current and leeway if left out"),
      one_of("object", object_names(), "What is sought"),
      ranged("visibility_nm", 0, 100, "Visibility, for the table of sweep widths from a merchant ship"),
      ranged("sweep_width_nm", 0.01, 200, "Or the uncorrected sweep width, which an aircraft needs"),
      ranged("homing_height_ft", 1, 50'000, "Or the height of a search by homing"),
      ranged("terrain_factor", 0.1, 1, "The share of the horizon that homing reaches"),
      ranged("speed_factor", 0.7, 1.5, "Correction of the sweep width for an aircraft's speed"),
      {.name = "tired", .kind = Kind::flag, .help = "The crew is tired"},
      {.name = "unit",
       .required = true,
       .repeated = true,
       .help = "A search unit: SPEED_KT/HOURS_ON_SCENE, and /SWEEP_WIDTH_NM if it has its own"},
      ranged("daylight_hours", 0.1, 24, "Daylight that remains"),
      ranged("search_number", 1, 5, "Which search this is, for the rule of thumb; 1 if left out",
             Kind::integer),
      ranged("search_factor", 0.1, 5, "Or the optimal search factor from the manual's graphs"),
      ranged("earlier_relative_effort", 0, 1e6, "Summed over the earlier searches"),
      ranged("spacing_step_nm", 0.01, 10, "Track spacing is rounded to a multiple of this; 0.1 if left out"),
      one_of("pattern",
             {"parallel_sweep", "creeping_line", "expanding_square", "sector", "track_line",
              "track_line_one_way", "contour"},
             "The first is the default"),
      ranged("heading_deg", 0, 360, "Direction of the first leg around a single datum, true"),
      ranged("top_ft", 0, 30'000, "The height at which a contour search starts", Kind::integer),
      ranged("bottom_ft", 0, 30'000, "And where it ends", Kind::integer),
      ranged("day", 1, 26, "The day of the operation, for the areas' names", Kind::integer),
      ranged("first_area", 1, 999, "The number of the first area", Kind::integer),
  };
  return all;
}

}  // namespace sarlut::console::plan
