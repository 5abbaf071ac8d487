
#include "pipeline/plan/steps.hpp"

namespace sarlut::plan {

const InputFields& fields() {
  static const InputFields all{
      required({"position", FieldKind::position, "The last known position"}),
      {"line_end", FieldKind::position, "The other end, where the datum is a line"},
      choice_field("uncertain_ends", choices_of<UncertainEnds>(),
                   "The ends at which the line is extended; both if left out"),
      choice_field("fix", fix_names(), "How the position was fixed"),
      number_field("fix_error_nm", 0, 500, "Or the fix's probable (50 %) error"),
      number_field("inertial_hours", 0, 48, "Hours since an inertial system was aligned"),
      number_field("station_distance_nm", 0, 500, "Distance from the VOR or TACAN station"),
      choice_field("craft", craft_names(), "The craft, for dead reckoning and for an unknown fix"),
      number_field("reckoned_nm", 0, 5000, "Distance travelled since the fix"),
      number_field("glide_nm", 0, 200, "Glide distance"),
      number_field("unit_error_nm", 0, 100,
                   "The search unit's position error; 0.1, as with GPS, if left out"),
      number_field("drift_hours", 0, 1000, "Time from the position to the search"),
      number_field("current_kt", 0, 15, "Total water current"),
      number_field("current_toward_deg", 0, 360, "Where the current sets, true"),
      number_field("wind_kt", 0, 200, "Wind speed"),
      number_field("wind_from_deg", 0, 360, "Where the wind blows from, true"),
      number_field("waves_m", 0, 30, "Height of the sea"),
      number_field("leeway_kt", 0, 15, "The object's leeway speed"),
      number_field("divergence_deg", 0, 90, "The leeway's angle to each side of downwind"),
      number_field("drift_error_kt", 0, 10,
                   "Error of the drift speed; 0.3 for each of current and leeway if left out"),
      {"one_area", FieldKind::flag, "Search between two datums even if they are over four errors apart"},
      choice_field("object", object_names(), "What is sought"),
      number_field("visibility_nm", 0, 100, "Visibility, for the table of sweep widths from a merchant ship"),
      number_field("sweep_width_nm", 0.01, 200, "Or the uncorrected sweep width, which an aircraft needs"),
      number_field("homing_height_ft", 1, 50'000, "Or the height of a search by homing"),
      number_field("terrain_factor", 0.01, 1,
                   "Over land, the terrain's factor; for homing, the share of the horizon that it reaches"),
      number_field(
          "speed_factor", 0.7, 1.5,
          "Correction of the sweep width for an aircraft's speed over water, in place of the table's"),
      {"tired", FieldKind::flag, "The crew is tired"},
      required(repeated({"unit", FieldKind::text,
                         "A search unit: [CALL SIGN:]SPEED_KT/HOURS_ON_SCENE[/SWEEP_WIDTH_NM][/KIND], where "
                         "KIND is surface, fixed_wing or helicopter"})),
      number_field("daylight_hours", 0.1, 24, "Daylight that remains"),
      integer_field("search_number", 1, 5, "Which search this is, for the rule of thumb; 1 if left out"),
      number_field("search_factor", 0.1, 5, "Or the optimal search factor from the manual's graphs"),
      number_field("earlier_relative_effort", 0, 1e6, "Summed over the earlier searches"),
      number_field("spacing_step_nm", 0.01, 10,
                   "Track spacing is rounded to a multiple of this; 0.1 if left out"),
      choice_field("pattern", choices_of<Pattern>(), "The first is the default"),
      number_field("heading_deg", 0, 360, "Direction of the first leg, true; that of the drift if left out"),
      integer_field("top_ft", 0, 30'000, "The height at which a contour search starts"),
      integer_field("bottom_ft", 0, 30'000, "And where it ends"),
      integer_field("day", 1, 26, "The day of the operation, for the areas' names"),
      integer_field("first_area", 1, 999, "The number of the first area"),
  };
  return all;
}

}  // namespace sarlut::plan
