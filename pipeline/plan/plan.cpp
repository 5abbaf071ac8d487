#include "pipeline/plan/plan.hpp"

#include <fmt/core.h>

#include <GeographicLib/Math.hpp>
#include <algorithm>
#include <cmath>

#include "calibration/base/text.hpp"
#include "pipeline/plan/formulas.hpp"
#include "pipeline/plan/patterns.hpp"

namespace sarlut::console::plan {
namespace {

/// Works through the manual's worksheets in their order.
class Planner {
 public:
  explicit Planner(const Form& form) : form_(form) {}

  Plan run() {
    plan_.pattern = form_.has("pattern") ? form_.text("pattern") : "parallel_sweep";
    find_datums();
    find_errors();
    add_units();
    size_areas();
    draw_areas();
    return plan_;
  }

 private:
  [[nodiscard]] double value(const std::string& name, double otherwise = 0.0) const {
    return form_.number(name).value_or(otherwise);
  }

  void refuse_both(const std::string& first, const std::string& second) const {
    if (form_.has(first) && form_.has(second)) {
      throw FieldError(second, "give either this or " + first);
    }
  }

  /// `side` is -1 or 1, for left or right of downwind.
  [[nodiscard]] Point drifted(Point from, int side) const {
    Offset drift;
    const auto add = [&](double speed_kt, double toward_deg) {
      const double distance_nm = speed_kt * form_.needed_number("drift_hours", "with a current or leeway");
      drift.ahead_nm += distance_nm * GeographicLib::Math::cosd(toward_deg);
      drift.right_nm += distance_nm * GeographicLib::Math::sind(toward_deg);
    };
    if (value("current_kt") > 0.0) {
      add(value("current_kt"), form_.needed_number("current_toward_deg", "with a current"));
    }
    if (value("leeway_kt") > 0.0) {
      const double downwind_deg = form_.needed_number("wind_from_deg", "with leeway") + 180.0;
      add(value("leeway_kt"), downwind_deg + side * form_.needed_number("divergence_deg", "with leeway"));
    }
    return Plane{from}.place(drift);
  }

  void find_datums() {
    plan_.last_known = form_.point("position").value_or(Point{});
    const Point left = drifted(plan_.last_known, -1);
    const Point right = drifted(plan_.last_known, 1);
    plan_.datums = {left};
    plan_.divergence_nm = leg_between(left, right).distance_nm;
    if (const auto end = form_.point("line_end")) {
      if (plan_.divergence_nm > 0.0) {
        throw FieldError("divergence_deg", "must be 0 for a line: plan each side as a line of its own");
      }
      plan_.datums.push_back(drifted(*end, 1));
      plan_.line_nm = leg_between(left, plan_.datums.back()).distance_nm;
      if (plan_.line_nm < 0.1 || plan_.line_nm > 3000.0) {
        throw FieldError("line_end", "the line must be from 0.1 to 3000 NM long");
      }
    } else if (plan_.divergence_nm > 0.0) {
      plan_.datums.push_back(right);
    }
    if (value("wind_kt") > 0.0 && value("drift_hours") > 0.0 && !form_.has("leeway_kt")) {
      plan_.notes.emplace_back("no_leeway");
    }
  }

  [[nodiscard]] Navigation navigation() const {
    refuse_both("fix", "fix_error_nm");
    Navigation navigation;
    if (form_.has("craft")) {
      navigation = assumed_navigation(form_.text("craft"));
    } else if (value("reckoned_nm") > 0.0) {
      throw FieldError("craft", "required for the dead-reckoning error");
    } else if (!form_.has("fix") && !form_.has("fix_error_nm")) {
      throw FieldError("fix", "give the kind of fix, its error, or the craft");
    }
    if (const std::string fix = form_.text("fix"); !fix.empty()) {
      const double hours = fix == "inertial" ? form_.needed_number("inertial_hours", "for this fix") : 0.0;
      navigation.fix_error_nm = fix_error_nm(fix, hours);
    }
    navigation.fix_error_nm = value("fix_error_nm", navigation.fix_error_nm);
    return navigation;
  }

  void find_errors() {
    plan_.initial_error_nm = position_error_nm(navigation(), value("reckoned_nm"), value("glide_nm"));
    // Time adrift brings an error even where the drift itself is unknown.
    const bool one_component = form_.has("current_kt") != form_.has("leeway_kt");
    const double error_kt = default_drift_error_kt * std::sqrt(one_component ? 1.0 : 2.0);
    plan_.drift_error_nm = value("drift_hours") * value("drift_error_kt", error_kt);
    plan_.unit_error_nm = value("unit_error_nm", fix_error_nm("gps", 0.0));
    plan_.total_error_nm =
        total_probable_error_nm(plan_.initial_error_nm, plan_.drift_error_nm, plan_.unit_error_nm);
    if (plan_.total_error_nm < 0.01) {
      throw FieldError("fix_error_nm", "the errors must add up to 0.01 NM or more");
    }
    separate_ = needs_separate_areas(plan_.divergence_nm, plan_.total_error_nm);
    shape_ = {separate_ ? 0.0 : plan_.divergence_nm, plan_.line_nm};
    if (separate_) {
      plan_.notes.emplace_back("separate_areas");
    }
  }

  void note_once(const std::string& note) {
    if (std::ranges::count(plan_.notes, note) == 0) {
      plan_.notes.push_back(note);
    }
  }

  double tabled_width_nm(double speed_kt) {
    if (!form_.has("object")) {
      throw FieldError("object", "give the object and the visibility, a sweep width, or a homing height");
    }
    if (speed_kt > 50.0) {
      throw FieldError("sweep_width_nm", "required for an aircraft: the table is for merchant ships");
    }
    const double visibility_nm = form_.needed_number("visibility_nm", "for the table of sweep widths");
    if (const auto width_nm = ship_sweep_width_nm(form_.text("object"), visibility_nm)) {
      return *width_nm;
    }
    throw FieldError("sweep_width_nm", "required in visibility under 3 NM, where the table ends");
  }

  double sweep_width_nm(double speed_kt, std::optional<double> own_nm) {
    refuse_both("sweep_width_nm", "homing_height_ft");
    if (!own_nm && form_.has("homing_height_ft")) {
      return horizon_nm(value("homing_height_ft")) * form_.needed_number("terrain_factor", "for homing");
    }
    const std::optional<double> given_nm = own_nm ? own_nm : form_.number("sweep_width_nm");
    if (!form_.has("wind_kt")) {
      note_once("calm_assumed");
    } else if (!form_.has("object") && value("wind_kt") > 15.0) {
      note_once("small_object_assumed");
    }
    const bool small = !form_.has("object") || is_small_object(form_.text("object"));
    return (given_nm ? *given_nm : tabled_width_nm(speed_kt)) * weather_factor(small, value("wind_kt")) *
           value("speed_factor", 1.0) * (form_.flag("tired") ? 0.9 : 1.0);
  }

  static std::vector<double> unit_numbers(const std::string& text) {
    std::vector<double> numbers;
    try {
      for (const std::string_view part : split(text, '/')) {
        numbers.push_back(parse_typed_number(part));
      }
    } catch (const std::invalid_argument& error) {
      throw FieldError("unit", error.what());
    }
    if (numbers.size() < 2 || numbers.size() > 3 || std::ranges::min(numbers) < 0.01 || numbers[0] > 600.0 ||
        numbers[1] > 72.0 || numbers.back() > 200.0) {
      throw FieldError("unit", "must be knots (up to 600), a slash, and hours (up to 72), such as 150/4");
    }
    return numbers;
  }

  void add_units() {
    for (const std::string& text : form_.texts("unit")) {
      const std::vector<double> numbers = unit_numbers(text);
      const Unit& unit = plan_.units.emplace_back(
          Unit{numbers[0], search_hours(numbers[1], form_.number("daylight_hours")),
               sweep_width_nm(numbers[0], numbers.size() == 3 ? std::optional(numbers[2]) : std::nullopt)});
      plan_.effort_nm2 += unit.speed_kt * unit.hours * unit.sweep_width_nm;
    }
  }

  [[nodiscard]] double area_count() const { return separate_ ? 2.0 : 1.0; }

  void size_areas() {
    plan_.relative_effort = value("earlier_relative_effort") +
                            relative_effort(plan_.effort_nm2 / area_count(), plan_.total_error_nm, shape_);
    plan_.search_factor =
        value("search_factor", customary_search_factor(static_cast<int>(value("search_number", 1.0))));
    if (!form_.has("search_factor")) {
      plan_.notes.emplace_back("customary_factor");
    }
    plan_.optimal_radius_nm = plan_.search_factor * plan_.total_error_nm;
    plan_.optimal_area_nm2 = area_count() * area_nm2(plan_.optimal_radius_nm, shape_);
    const double optimal_coverage = coverage(plan_.effort_nm2, plan_.optimal_area_nm2);
    const double step_nm = value("spacing_step_nm", 0.1);
    for (Unit& unit : plan_.units) {
      const double steps = std::round(track_spacing_nm(unit.sweep_width_nm, optimal_coverage) / step_nm);
      unit.spacing_nm = std::max(steps, 1.0) * step_nm;
      plan_.area_nm2 += unit.speed_kt * unit.hours * unit.spacing_nm;
    }
    plan_.radius_nm = radius_nm(plan_.area_nm2 / area_count(), shape_);
    plan_.coverage = coverage(plan_.effort_nm2, plan_.area_nm2);
    plan_.probability_of_detection = probability_of_detection(plan_.coverage);
    if (plan_.coverage < 0.5) {
      plan_.notes.emplace_back("low_coverage");
    }
  }

  [[nodiscard]] double first_heading_deg() const {
    if (plan_.pattern != "expanding_square") {
      return value("heading_deg");
    }
    const bool repeat = static_cast<int>(value("search_number", 1.0)) % 2 == 0;
    return value("heading_deg", value("wind_from_deg") + (repeat ? 45.0 : 0.0));
  }

  /// Each unit takes the strip that it can cover.
  [[nodiscard]] std::vector<Path> strips(double length_nm, double width_nm, bool across) const {
    std::vector<Path> paths;
    double left_nm = -width_nm / 2.0;
    for (const Unit& unit : plan_.units) {
      const double strip_nm = width_nm * unit.speed_kt * unit.hours * unit.spacing_nm / plan_.area_nm2;
      for (Offset& offset : paths.emplace_back(sweep(length_nm, left_nm, strip_nm, unit.spacing_nm))) {
        offset = across ? Offset{offset.right_nm, offset.ahead_nm} : offset;
      }
      left_nm += strip_nm;
    }
    return paths;
  }

  std::vector<Path> paths(double length_nm, double width_nm) {
    const std::string& pattern = plan_.pattern;
    if (pattern == "parallel_sweep" || pattern == "creeping_line") {
      const bool along = (pattern == "parallel_sweep") == (length_nm >= width_nm);
      return along ? strips(length_nm, width_nm, false) : strips(width_nm, length_nm, true);
    }
    if (plan_.units.size() > 1) {
      throw FieldError("pattern", "only a parallel sweep or a creeping line is shared among several units");
    }
    const double spacing_nm = plan_.units.front().spacing_nm;
    if (pattern.starts_with("track_line")) {
      if (plan_.line_nm == 0.0) {
        throw FieldError("line_end", "required for a track line");
      }
      note_once("figures_for_whole_area");
      return {track_line(plan_.line_nm, spacing_nm, pattern != "track_line")};
    }
    if (pattern == "contour") {
      list_contours();
      return {};
    }
    if (plan_.line_nm > 0.0) {
      throw FieldError("pattern", "this one needs a point, not a line");
    }
    if (pattern == "sector") {
      note_once("figures_for_whole_area");
      const double accuracy_nm = radius_95_over_50 * std::hypot(plan_.initial_error_nm, plan_.drift_error_nm);
      return {sector(std::min(length_nm / 2.0, std::max(accuracy_nm, 0.1)))};
    }
    return {expanding_square(length_nm / 2.0, spacing_nm)};
  }

  void list_contours() {
    constexpr int step_ft = 500;
    const double bottom_ft = form_.needed_number("bottom_ft", "for a contour search");
    plan_.contour_heights_ft.clear();
    for (int height_ft = static_cast<int>(form_.needed_number("top_ft", "for a contour search"));
         height_ft >= bottom_ft; height_ft -= step_ft) {
      plan_.contour_heights_ft.push_back(height_ft);
    }
    if (plan_.contour_heights_ft.empty()) {
      throw FieldError("bottom_ft", "must not be above the top");
    }
    note_once("no_terrain");
  }

  void add_route(Area& area, const Plane& plane, const Path& path) {
    Route route{static_cast<int>(area.routes.size()) + 1, plane.place_all(path)};
    for (std::size_t next = 1; next < route.points.size(); ++next) {
      route.length_nm += leg_between(route.points[next - 1], route.points[next]).distance_nm;
    }
    const Unit& unit = plan_.units[area.routes.size()];
    route.hours = route.length_nm / unit.speed_kt;
    if (route.hours * area_count() > 1.02 * unit.hours) {
      note_once("route_too_long");
    }
    area.routes.push_back(std::move(route));
  }

  void draw_areas() {
    std::vector<Plane> planes;
    if (plan_.datums.size() == 2 && !separate_) {
      planes.push_back(plane_between(plan_.datums[0], plan_.datums[1]));
    } else {
      for (const Point& datum : plan_.datums) {
        planes.push_back({datum, first_heading_deg()});
      }
    }
    const double side_nm = plan_.radius_nm;
    const double end_nm = plan_.line_nm > 0.0 ? plan_.line_nm / 2.0 : side_nm + shape_.divergence_nm / 2.0;
    if (std::max(side_nm, end_nm) > 1500.0) {
      throw std::invalid_argument("the area would be over 3000 NM across");
    }
    int number = static_cast<int>(value("first_area", 1.0));
    for (const Plane& plane : planes) {
      Area& area = plan_.areas.emplace_back();
      area.name = fmt::format("{:c}{}", 'A' + static_cast<int>(value("day", 1.0)) - 1, number++);
      area.corners =
          plane.place_all({{-end_nm, -side_nm}, {end_nm, -side_nm}, {end_nm, side_nm}, {-end_nm, side_nm}});
      const bool from_centre = plan_.pattern == "expanding_square" || plan_.pattern == "sector";
      for (const Path& path : paths(2.0 * end_nm, 2.0 * side_nm)) {
        add_route(area, from_centre ? Plane{plane.centre, first_heading_deg()} : plane, path);
      }
    }
  }

  const Form& form_;
  Plan plan_;
  DatumShape shape_;
  bool separate_ = false;
};

}  // namespace

Plan make_plan(const Form& form) { return Planner(form).run(); }

}  // namespace sarlut::console::plan
