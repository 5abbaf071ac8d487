#pragma once

#include <string>
#include <vector>

#include "calibration/base/input_field.hpp"

namespace sarlut::console::plan {

struct Unit {
  double speed_kt = 0.0;
  double hours = 0.0;  ///< Of searching.
  double sweep_width_nm = 0.0;
  double spacing_nm = 0.0;
};

struct Route {
  int unit = 1;  ///< Counts from 1, in the order given.
  std::vector<Point> points;
  double length_nm = 0.0;
  double hours = 0.0;
};

struct Area {
  std::string name;
  std::vector<Point> corners;
  std::vector<Route> routes;
};

struct Plan {
  Point last_known;
  std::vector<Point> datums;  ///< One, two for diverging leeway, or the ends of a line.
  double divergence_nm = 0.0;
  double line_nm = 0.0;
  double initial_error_nm = 0.0;
  double drift_error_nm = 0.0;
  double unit_error_nm = 0.0;
  double total_error_nm = 0.0;
  std::vector<Unit> units;
  double effort_nm2 = 0.0;
  double relative_effort = 0.0;  ///< With that of the earlier searches.
  double search_factor = 0.0;
  double optimal_radius_nm = 0.0;
  double optimal_area_nm2 = 0.0;
  // With the spacing as it is flown.
  double radius_nm = 0.0;
  double area_nm2 = 0.0;
  double coverage = 0.0;
  double probability_of_detection = 0.0;
  std::string pattern;
  std::vector<Area> areas;
  std::vector<int> contour_heights_ft;
  /// What was assumed, or needs a look: keys of `note_text`.
  std::vector<std::string> notes;
};

[[nodiscard]] const Fields& fields();
/// Throws std::invalid_argument for inputs that do not fit together.
[[nodiscard]] Plan make_plan(const Form& form);

[[nodiscard]] std::string note_text(const std::string& note);
[[nodiscard]] std::string to_text(const Plan& plan);
[[nodiscard]] Json to_json(const Plan& plan);
[[nodiscard]] std::string to_gpx(const Plan& plan);
[[nodiscard]] std::string to_kml(const Plan& plan);

}  // namespace sarlut::console::plan
