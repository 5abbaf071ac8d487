#pragma once

#include <nlohmann/json_fwd.hpp>

#include <variant>
#include "calibration/base/input_field.hpp"
#include "pipeline/plan/formulas.hpp"

/// Search planning, which docs/search-planning.md describes. Any thread may call it.
namespace sarlut::plan {

enum class Pattern {
  parallel_sweep,
  creeping_line,
  expanding_square,
  sector,
  track_line,
  track_line_one_way,
  contour
};
constexpr auto names_of(Pattern /*kind*/) {
  return std::array{"parallel_sweep", "creeping_line",      "expanding_square", "sector",
                    "track_line",     "track_line_one_way", "contour"};
}

/// What a plan assumed, or what its coordinator should check.
struct Note {
  std::string_view name;  ///< For JSON, from which the console translates it.
  std::string_view text;
};

/// A number, a place, or a name that the console translates.
using StepValue = std::variant<double, Site, std::string>;

/// One line of the manual's worksheets.
struct Step {
  std::string_view line;  ///< The annex's letter, then the line's number where it has one: `K A.6`.
  std::string_view name;  ///< For JSON, from which the console translates it.
  std::string_view formula;
  std::string_view unit;
  std::vector<StepValue> values;  ///< One, or one for each datum or each search unit.
};

enum class UnitKind { surface, aircraft, fixed_wing, helicopter };
constexpr auto names_of(UnitKind /*kind*/) {
  return std::array{"surface", "aircraft", "fixed_wing", "helicopter"};
}

struct SearchUnit {
  std::string call_sign;
  UnitKind kind = UnitKind::surface;
  double speed_kt = 0.0;
  double hours = 0.0;  ///< Spent searching, which is less than the time on scene.
  double sweep_width_nm = 0.0;
  double track_nm = 0.0;  ///< How far it can go in each area.
  double spacing_nm = 0.0;
};

/// What one unit does in one area.
struct Route {
  int unit = 1;      ///< Counts from 1, in the order given.
  std::string name;  ///< `A1-U2` is the second unit's part of area A1.
  std::string call_sign;
  std::vector<Site> corners;  ///< Of that part.
  std::vector<Site> points;   ///< The first is where the search starts.
  double length_nm = 0.0;
  double hours = 0.0;
  double area_nm2 = 0.0;
  double coverage = 0.0;
};

struct Area {
  std::string name;
  std::vector<Site> corners;  ///< From the first to the second is the direction of the first leg.
  std::vector<Route> routes;
};

struct Plan {
  TypedValues inputs;
  Site last_known;
  std::optional<double> drift_toward_deg;  ///< Between the two datums, where leeway gives two.
  std::vector<Site> datums;                ///< One, two for diverging leeway, or the ends of a line.
  double divergence_nm = 0.0;              ///< The distance between the two datums that leeway gives.
  double line_nm = 0.0;
  double initial_error_nm = 0.0;
  double drift_error_nm = 0.0;
  double unit_error_nm = 0.0;
  double total_error_nm = 0.0;
  int area_count = 1;  ///< Two where the datums are too far apart to share an area.
  DatumShape shape;    ///< What each area is drawn around.
  std::vector<SearchUnit> units;
  double effort_nm2 = 0.0;
  double relative_effort = 0.0;  ///< Includes that of the earlier searches.
  double search_factor = 0.0;
  double optimal_radius_nm = 0.0;
  double optimal_area_nm2 = 0.0;
  double radius_nm = 0.0;  ///< After the track spacing is rounded to what can be flown.
  // The next three are those of the legs as drawn.
  double area_nm2 = 0.0;
  double coverage = 0.0;
  double probability_of_detection = 0.0;
  Pattern pattern = Pattern::parallel_sweep;
  std::vector<Area> areas;
  std::vector<int> contour_heights_ft;
  std::vector<Note> notes;
  std::vector<Step> working;

  /// Adds the note, unless the plan has it.
  void note(Note added);
};

/// An input that has no bearing on the plan, and so must not seem to have had one.
class UnusedInput : public FieldError {
 public:
  using FieldError::FieldError;
};

[[nodiscard]] const InputFields& fields();
/// Throws std::invalid_argument for inputs that do not fit together, and for a plan that cannot be flown.
[[nodiscard]] Plan make_plan(const FieldValues& values);

[[nodiscard]] nlohmann::ordered_json to_json(const Plan& plan);
/// The datums and areas of a plan that was stored as JSON, by any release: all that the files below need but
/// `to_text`.
[[nodiscard]] Plan drawing_from_json(const nlohmann::ordered_json& json);
/// With nothing but one unit's part of one area, such as `A1-U2`. Throws FieldError if there is none.
[[nodiscard]] Plan only_route(Plan plan, const std::string& name);

/// The figures, the inputs, the working and the waypoints.
[[nodiscard]] std::string to_text(const Plan& plan);
[[nodiscard]] std::string waypoints_text(const Plan& plan);
[[nodiscard]] std::string to_gpx(const Plan& plan);
[[nodiscard]] std::string to_kml(const Plan& plan);

}  // namespace sarlut::plan
