#pragma once

#include <nlohmann/json_fwd.hpp>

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

struct SearchUnit {
  double speed_kt = 0.0;
  double hours = 0.0;  ///< Spent searching, which is less than the time on scene.
  double sweep_width_nm = 0.0;
  double spacing_nm = 0.0;
};

struct Route {
  int unit = 1;  ///< Counts from 1, in the order given.
  std::vector<Site> points;
  double length_nm = 0.0;
  double hours = 0.0;
};

struct Area {
  std::string name;
  std::vector<Site> corners;
  std::vector<Route> routes;
};

struct Plan {
  Site last_known;
  std::vector<Site> datums;    ///< One, two for diverging leeway, or the ends of a line.
  double divergence_nm = 0.0;  ///< The distance between the two datums that leeway gives.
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
  // The next four follow from the track spacing after it is rounded to what can be flown.
  double radius_nm = 0.0;
  double area_nm2 = 0.0;
  double coverage = 0.0;
  double probability_of_detection = 0.0;
  Pattern pattern = Pattern::parallel_sweep;
  std::vector<Area> areas;
  std::vector<int> contour_heights_ft;
  std::vector<Note> notes;

  /// Adds the note, unless the plan has it.
  void note(Note added);
};

[[nodiscard]] const InputFields& fields();
/// Throws std::invalid_argument for inputs that do not fit together.
[[nodiscard]] Plan make_plan(const FieldValues& given);

[[nodiscard]] std::string to_text(const Plan& plan);
[[nodiscard]] nlohmann::ordered_json to_json(const Plan& plan);
[[nodiscard]] std::string to_gpx(const Plan& plan);
[[nodiscard]] std::string to_kml(const Plan& plan);

}  // namespace sarlut::plan
