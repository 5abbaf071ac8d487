#include "pipeline/plan/layouts.hpp"

#include <GeographicLib/Math.hpp>
#include <algorithm>
#include <cmath>
#include <numeric>

#include "pipeline/plan/strips.hpp"

namespace sarlut::plan {
namespace {

Box centred_box(Sides sides) {
  return {{-sides.along_nm / 2.0, -sides.across_nm / 2.0}, {sides.along_nm / 2.0, sides.across_nm / 2.0}};
}

/// What parallel legs sweep: half a spacing to each side of them, and beyond their ends.
Box swept_box(const Path& path, double spacing_nm) {
  const auto [behind, ahead] = std::ranges::minmax(path, {}, &Offset::ahead_nm);
  const auto [left, right] = std::ranges::minmax(path, {}, &Offset::right_nm);
  const double half_nm = spacing_nm / 2.0;
  return {{behind.ahead_nm - half_nm, left.right_nm - half_nm},
          {ahead.ahead_nm + half_nm, right.right_nm + half_nm}};
}

/// Parallel legs that sweep a whole area give a coverage of W / S (4.4.8).
Share swept_share(const SearchUnit& unit, const Path& path) {
  return {swept_box(path, unit.spacing_nm), path, unit.sweep_width_nm / unit.spacing_nm};
}

Layout for_one_unit(const Plane& plane, const Share& share) { return {plane, share.box, {share}}; }

Layout in_strips(const Plan& plan, const Plane& plane, const Strips& strips) {
  Layout layout{plane, centred_box(strips.sides)};
  double left_nm = layout.box.low.right_nm;
  for (std::size_t index = 0; index < plan.units.size(); ++index) {
    const SearchUnit& unit = plan.units[index];
    layout.shares.push_back(
        swept_share(unit, sweep(strips.sides.along_nm, left_nm, strips.legs[index], unit.spacing_nm)));
    left_nm = layout.shares.back().box.high.right_nm;
  }
  return layout;
}

[[noreturn]] void refuse_strips(const Plan& plan) {
  throw FieldError(
      "unit",
      plan.shape.line_nm > 0.0
          ? "the plan cannot be flown: a unit has too little time for whole legs over the length of the line"
          : "the plan cannot be flown: a unit has too little time for one leg of the area, and needs a plan "
            "of its own");
}

/// Faces along the line. An area of `length_nm` around its centre stops at an end that is not extended.
Plane line_plane(const Plan& plan, double length_nm) {
  const Plane middle = plane_between(plan.datums[0], plan.datums[1]);
  const int toward_end = int{plan.shape.end_extended} - int{plan.shape.start_extended};
  const double shift_nm = toward_end * (length_nm - plan.line_nm) / 2.0;
  return plane_between(middle.place({shift_nm - 1.0, 0.0}), middle.place({shift_nm + 1.0, 0.0}));
}

bool runs_across_drift(const Plan& plan, double legs_deg) {
  return plan.drift_toward_deg && std::abs(std::remainder(legs_deg - *plan.drift_toward_deg, 180.0)) > 45.0;
}

/// The legs are as long as the area, so time may be left over. Each spacing is then adjusted, for the area to
/// keep its width (Annex M, line 16a).
std::optional<Layout> sweep_along_line(Inputs& given, Plan& plan) {
  const double length_nm = line_area_length_nm(plan);
  const double step_nm = given.number_or("spacing_step_nm", default_spacing_step_nm);
  std::vector<SearchUnit> units = plan.units;
  for (SearchUnit& unit : units) {
    const double strip_nm = unit.track_nm * unit.spacing_nm / plan.shape.line_nm;
    const double legs = std::max(1.0, std::floor(unit.track_nm / length_nm + 1e-9));
    unit.spacing_nm =
        step_nm * std::max(std::round(strip_nm / legs / step_nm), fewest_spacing_steps(unit, step_nm));
  }
  const auto strips = strips_of_length(units, length_nm);
  if (!strips) {
    return std::nullopt;
  }
  plan.units = units;
  plan.working.push_back(
      {"M 16a", "spacing_for_whole_legs", "S", "NM", for_each_of(units, &SearchUnit::spacing_nm)});
  return in_strips(plan, line_plane(plan, length_nm), *strips);
}

std::optional<Layout> sweep_across_line(const Plan& plan) {
  const double length_nm = line_area_length_nm(plan);
  const auto strips = fit_strips(plan.units, {2.0 * plan.radius_nm, length_nm}, {0.0, length_nm});
  if (!strips) {
    return std::nullopt;
  }
  Plane plane = line_plane(plan, strips->sides.across_nm);
  plane.ahead_deg -= 90.0;  // So that the legs creep from the line's start to its end.
  return in_strips(plan, plane, *strips);
}

/// A parallel sweep follows the long side and a creeping line the short one. Where neither was asked for, the
/// legs follow the drift if the units have the time.
Layout sweep_line_datum(Inputs& given, Plan& plan) {
  const bool long_line = line_area_length_nm(plan) >= 2.0 * plan.radius_nm;
  std::vector<bool> choices{(plan.pattern == Pattern::parallel_sweep) == long_line};
  if (!given.has("pattern")) {
    const double line_deg = plane_between(plan.datums[0], plan.datums[1]).ahead_deg;
    const bool along = plan.drift_toward_deg ? !runs_across_drift(plan, line_deg) : long_line;
    choices = {along, !along};
  }
  for (const bool along : choices) {
    if (const auto layout = along ? sweep_along_line(given, plan) : sweep_across_line(plan)) {
      plan.pattern = along == long_line ? Pattern::parallel_sweep : Pattern::creeping_line;
      return *layout;
    }
  }
  refuse_strips(plan);
}

/// Legs run with the object's movement, which then leaves no gaps between them (4.5.2.12.3).
double sweep_heading_deg(Inputs& given, const Plan& plan) {
  if (const auto heading_deg = given.number("heading_deg")) {
    return *heading_deg;
  }
  if (plan.drift_toward_deg) {
    return *plan.drift_toward_deg;
  }
  if (!is_over_land(given) && given.has("wind_from_deg")) {
    return given.number_or("wind_from_deg", 0) + 180.0;
  }
  return plan.shape.divergence_nm > 0.0 ? plane_between(plan.datums[0], plan.datums[1]).ahead_deg : 0.0;
}

/// The rectangle has the adjusted area, and the same margin around the datums on every side. Where the legs
/// run along or across the line between two datums, that margin is the radius of Annex M, line 13.
Layout sweep_points(Inputs& given, const Plan& plan, Site centre) {
  const Plane plane{centre, sweep_heading_deg(given, plan)};
  const double skew_deg = plane_between(plan.datums.front(), plan.datums.back()).ahead_deg - plane.ahead_deg;
  const Sides datums{std::abs(plan.shape.divergence_nm * GeographicLib::Math::cosd(skew_deg)),
                     std::abs(plan.shape.divergence_nm * GeographicLib::Math::sind(skew_deg))};
  const double difference_nm = datums.along_nm - datums.across_nm;
  const double along_nm = (difference_nm + std::sqrt(difference_nm * difference_nm +
                                                     4.0 * area_nm2(plan.radius_nm, plan.shape))) /
                          2.0;
  const Sides wanted{along_nm, along_nm - difference_nm};
  // With too little effort to span both datums, the area lies between them, and the plan says so.
  for (const Sides least : {datums, Sides{}}) {
    if (const auto strips = fit_strips(plan.units, wanted, least)) {
      return in_strips(plan, plane, *strips);
    }
  }
  refuse_strips(plan);
}

/// It starts upwind, and is turned by 45 degrees for every second search (4.5.1.8).
Layout square_layout(Inputs& given, const Plan& plan, Site centre) {
  const auto upwind_deg = [&] {
    const bool repeat = std::lround(given.number_or("search_number", 1)) % 2 == 0;
    return given.number_or("wind_from_deg", 0) + (repeat ? 45.0 : 0.0);
  };
  const SearchUnit& unit = plan.units.front();
  return for_one_unit({centre, given.has("heading_deg") ? given.number_or("heading_deg", 0) : upwind_deg()},
                      swept_share(unit, expanding_square(unit.track_nm, unit.spacing_nm)));
}

/// No larger than the datum's 95 % radius (4.5.1.9.3), unless the aircraft could not turn in that.
Layout sector_layout(Inputs& given, Plan& plan, Site centre) {
  SearchUnit& unit = plan.units.front();
  // Three legs through the centre, and three of one radius around the rim.
  const double reach_nm = unit.track_nm / 9.0;
  const double least_nm = std::max(least_spacing_nm(unit), 0.1);
  if (reach_nm < least_nm) {
    throw FieldError("unit",
                     "the plan cannot be flown: a unit has too little time for even the smallest pattern");
  }
  const double accuracy_nm = radius_95_over_50 * std::hypot(plan.initial_error_nm, plan.drift_error_nm);
  const double half_divergence_nm = plan.shape.divergence_nm / 2.0;
  const double radius =
      std::clamp(std::min(plan.radius_nm, accuracy_nm) + half_divergence_nm, least_nm, reach_nm);
  unit.spacing_nm = radius;
  plan.note(
      {"sector_coverage",
       "A sector search covers its centre best. Its coverage is the mean of the three legs through it."});
  plan.working.push_back({"M", "sector_radius", "", "NM", {radius}});
  return for_one_unit({centre, given.number_or("heading_deg", 0)},
                      {centred_box({2.0 * radius, 2.0 * radius}), sector(radius),
                       coverage(6.0 * radius * unit.sweep_width_nm, 4.0 * radius * radius)});
}

Layout track_line_layout(const Plan& plan) {
  const SearchUnit& unit = plan.units.front();
  const double length_nm = line_area_length_nm(plan);
  const Path path = track_line(length_nm, unit.spacing_nm, plan.pattern == Pattern::track_line_one_way);
  const double track_nm = std::transform_reduce(
      path.begin() + 1, path.end(), path.begin(), 0.0, std::plus(), [](Offset to, Offset from) {
        return std::hypot(to.ahead_nm - from.ahead_nm, to.right_nm - from.right_nm);
      });
  if (track_nm > unit.track_nm) {
    refuse_strips(plan);
  }
  return for_one_unit(line_plane(plan, length_nm), swept_share(unit, path));
}

/// Only the area: the legs depend on the terrain.
Layout contour_layout(const Plan& plan, Site centre) {
  const double width_nm = 2.0 * plan.radius_nm;
  if (plan.shape.line_nm > 0.0) {
    return {line_plane(plan, line_area_length_nm(plan)), centred_box({line_area_length_nm(plan), width_nm})};
  }
  const Plane plane =
      plan.shape.divergence_nm > 0.0 ? plane_between(plan.datums[0], plan.datums[1]) : Plane{centre};
  return {plane, centred_box({width_nm + plan.shape.divergence_nm, width_nm})};
}

Layout sweep_layout(Inputs& given, Plan& plan, Site centre) {
  Layout layout =
      plan.shape.line_nm > 0.0 ? sweep_line_datum(given, plan) : sweep_points(given, plan, centre);
  if (runs_across_drift(plan, layout.plane.ahead_deg)) {
    plan.note({"legs_across_drift", "The legs run across the drift, which opens gaps between them."});
  }
  return layout;
}

}  // namespace

double line_area_length_nm(const Plan& plan) {
  return plan.line_nm + plan.divergence_nm + plan.shape.extensions() * plan.radius_nm;
}

Layout lay_out(Inputs& given, Plan& plan, Site centre) {
  const Pattern pattern = plan.pattern;
  if (is_sweep(pattern)) {
    return sweep_layout(given, plan, centre);
  }
  if (plan.units.size() > 1) {
    throw FieldError("pattern", "only a parallel sweep or a creeping line is shared among several units");
  }
  if (pattern == Pattern::contour) {
    return contour_layout(plan, centre);
  }
  const bool line = plan.shape.line_nm > 0.0;
  if (pattern == Pattern::track_line || pattern == Pattern::track_line_one_way) {
    if (!line) {
      throw FieldError("line_end", "required for a track line");
    }
    return track_line_layout(plan);
  }
  if (line) {
    throw FieldError("pattern", "this one needs a point, not a line");
  }
  return pattern == Pattern::sector ? sector_layout(given, plan, centre) : square_layout(given, plan, centre);
}

}  // namespace sarlut::plan
