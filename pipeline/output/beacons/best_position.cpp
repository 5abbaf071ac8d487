#include "pipeline/output/beacons/best_position.hpp"

#include <Eigen/Core>
#include <Eigen/LU>
#include <algorithm>
#include <numbers>

#include "calibration/base/low_orbit.hpp"
#include "calibration/earth/frames.hpp"
#include "pipeline/locate/arrival/solver.hpp"
#include "pipeline/locate/results/error_region.hpp"

namespace sarlut::output {
namespace {

/// How a beacon behaves for hours. The figures are judgement: most lie on land or in port.
struct Habit {
  double speed_km_per_s;  ///< A deviation to the east and to the north.
  double share;
};
constexpr std::array<Habit, 4> habits{{{0.0, 0.6}, {0.05e-3, 0.1}, {0.4e-3, 0.22}, {3e-3, 0.08}}};
constexpr double course_memory_s = 6 * 3600.0;
constexpr double carried_off_share = 0.03;
/// Fixes share some of their errors, such as that of the ground's height, and that part does not average out.
constexpr double correlation_of_fixes = 0.2;
constexpr std::size_t most_courses = 48;

/// One course of events, and a Kalman filter of the beacon's place and velocity if that is the true one.
struct Course {
  double log_weight = 0.0;
  std::size_t habit = 0;
  Site place;
  Eigen::Vector2d velocity_km_per_s = Eigen::Vector2d::Zero();
  Eigen::Matrix4d covariance = Eigen::Matrix4d::Zero();
  std::size_t first_fix = 0;
  std::vector<std::size_t> sides;
};

/// Shaped like the ellipse, and wide enough for the stated radius, which also covers the unlikely cases.
Eigen::Matrix2d covariance_km2(const locate::Position& position) {
  const double azimuth = position.ellipse.azimuth_deg * calibration::radians_per_degree;
  const Eigen::Vector2d along(std::sin(azimuth), std::cos(azimuth));
  const Eigen::Vector2d across(along.y(), -along.x());
  const double flatness = position.ellipse.major_km > 0.0
                              ? std::clamp(position.ellipse.minor_km / position.ellipse.major_km, 0.01, 1.0)
                              : 1.0;
  const locate::ErrorComponent shape{
      1.0, along * along.transpose() + flatness * flatness * across * across.transpose()};
  return shape.east_north_km2 *
         std::pow(std::max(position.expected_error_km, 1e-3) / locate::radius_95_km({&shape, 1}), 2);
}

/// East and north, and as long as the chord, so that no place on the Earth's far side seems near.
Eigen::Vector2d way_km(const Site& from, const Site& to) {
  const calibration::LocalFrame frame(from);
  const calibration::Vector3 chord_km = (calibration::to_earth_fixed(to) - frame.origin_m) / 1e3;
  const Eigen::Vector2d level(chord_km.dot(frame.east), chord_km.dot(frame.north));
  return chord_km.norm() * (level.isZero() ? Eigen::Vector2d::UnitX() : level.normalized());
}

Site moved_by(const Site& from, const Eigen::Vector2d& step_km) {
  const calibration::LocalFrame frame(from);
  const Site to =
      calibration::to_site(frame.origin_m + 1e3 * (step_km.x() * frame.east + step_km.y() * frame.north));
  return {to.lat_deg, to.lon_deg};
}

Site site_of(const locate::Position& position) { return {position.lat_deg, position.lon_deg}; }

/// No pass is so sure of its side that others cannot overrule it.
double log_share(const locate::Position& side) { return std::log(std::max(side.probability, 1e-3)); }

Course begun_at(Course before, const Fix& fix, std::size_t side, std::size_t habit) {
  Course course{before.log_weight + log_share(fix.positions[side]) + std::log(habits.at(habit).share), habit,
                site_of(fix.positions[side])};
  course.covariance.topLeftCorner<2, 2>() = covariance_km2(fix.positions[side]);
  course.covariance.diagonal().tail<2>().setConstant(std::pow(habits.at(habit).speed_km_per_s, 2));
  course.first_fix = before.sides.size();
  course.sides = std::move(before.sides);
  course.sides.push_back(side);
  return course;
}

/// The velocity forgets itself in some hours (Uhlenbeck and Ornstein, Phys. Rev. 36, 1930).
Course later_by(Course course, double seconds) {
  const double ages = seconds / course_memory_s;
  const double lost = -std::expm1(-ages);
  const double variance = std::pow(habits.at(course.habit).speed_km_per_s, 2);
  const auto each_axis = [](double first, double upper, double lower, double last) {
    return Eigen::Matrix4d{
        {first, 0, upper, 0}, {0, first, 0, upper}, {lower, 0, last, 0}, {0, lower, 0, last}};
  };
  const Eigen::Matrix4d step = each_axis(1.0, course_memory_s * lost, 0.0, 1.0 - lost);
  const double shared = course_memory_s * lost * lost;
  course.covariance =
      step * course.covariance * step.transpose() +
      variance * each_axis(course_memory_s * course_memory_s * (2.0 * (ages - lost) - lost * lost), shared,
                           shared, lost * (2.0 - lost));
  course.place = moved_by(course.place, course_memory_s * lost * course.velocity_km_per_s);
  course.velocity_km_per_s *= 1.0 - lost;
  return course;
}

Course continued_at(Course course, const Fix& fix, std::size_t side) {
  const Eigen::Vector2d miss_km = way_km(course.place, site_of(fix.positions[side]));
  const Eigen::Matrix2d spread =
      course.covariance.topLeftCorner<2, 2>() + covariance_km2(fix.positions[side]);
  const Eigen::Matrix2d inverse = spread.inverse();
  const Eigen::Matrix<double, 4, 2> gain = course.covariance.leftCols<2>() * inverse;
  course.log_weight += log_share(fix.positions[side]) + std::log1p(-carried_off_share) -
                       miss_km.dot(inverse * miss_km) / 2.0 -
                       std::log(2.0 * std::numbers::pi * std::sqrt(spread.determinant()));
  course.place = moved_by(course.place, gain.topRows<2>() * miss_km);
  course.velocity_km_per_s += gain.bottomRows<2>() * miss_km;
  course.covariance -= gain * spread * gain.transpose();
  course.sides.push_back(side);
  return course;
}

/// Mostly not far, but it may be anywhere: a Cauchy distribution in two dimensions.
double log_density_of_carrying(double distance_km, double seconds) {
  const double scale_km = 10.0 + 5e-3 * seconds;
  return std::log(carried_off_share * scale_km / (2.0 * std::numbers::pi)) -
         3.0 * std::log(std::hypot(distance_km, scale_km));
}

void keep_likeliest(std::vector<Course>& courses) {
  constexpr double negligible = 14.0;
  std::ranges::stable_sort(courses, std::greater{}, &Course::log_weight);
  const double best = courses.front().log_weight;
  courses.resize(std::min(courses.size(), most_courses));
  std::erase_if(courses, [best](const Course& course) { return course.log_weight < best - negligible; });
  for (Course& course : courses) {
    course.log_weight -= best;
  }
}

std::vector<Course> with_fix(const std::vector<Course>& courses, const Fix& fix, double seconds) {
  std::vector<Course> next;
  for (std::size_t side = 0; side < fix.positions.size(); ++side) {
    // Once it is carried off its past does not matter, so all such courses become one.
    Course carried{-std::numeric_limits<double>::infinity()};
    double carried_weight = 0.0;
    for (const Course& course : courses) {
      next.push_back(continued_at(later_by(course, seconds), fix, side));
      const double log_weight =
          course.log_weight +
          log_density_of_carrying(way_km(course.place, site_of(fix.positions[side])).norm(), seconds);
      carried_weight += std::exp(log_weight);
      carried =
          log_weight > carried.log_weight ? Course{.log_weight = log_weight, .sides = course.sides} : carried;
    }
    carried.log_weight = std::log(carried_weight);
    for (std::size_t habit = 0; habit < habits.size(); ++habit) {
      next.push_back(begun_at(carried, fix, side, habit));
    }
  }
  keep_likeliest(next);
  return next;
}

/// Of courses that end near each other. Its probability is their weight.
locate::Position position_of(std::span<const Course> courses, const Fix& last) {
  double weight = 0.0;
  Eigen::Vector2d centre_km = Eigen::Vector2d::Zero();
  for (const Course& course : courses) {
    weight += std::exp(course.log_weight);
    centre_km += std::exp(course.log_weight) * way_km(courses.front().place, course.place);
  }
  const Site centre = moved_by(courses.front().place, centre_km / weight);
  std::vector<locate::ErrorComponent> errors;
  for (const Course& course : courses) {
    const Eigen::Vector2d offset_km = way_km(centre, course.place);
    const Eigen::Matrix2d own_km2 = course.covariance.topLeftCorner<2, 2>();
    // As many fixes have counted as have made it narrower than the last one alone.
    const double counted =
        std::clamp(covariance_km2(last.positions[course.sides.back()]).trace() / own_km2.trace(), 1.0,
                   static_cast<double>(course.sides.size() - course.first_fix));
    errors.push_back(
        {std::exp(course.log_weight) / weight,
         (1.0 + correlation_of_fixes * (counted - 1.0)) * own_km2 + offset_km * offset_km.transpose()});
  }
  const double radius_km = locate::radius_95_km(errors);
  return {centre.lat_deg,
          centre.lon_deg,
          weight,
          locate::confidence_factor(radius_km),
          locate::median_ellipse(errors),
          radius_km};
}

bool renews(const Fix& next, const Fix& known) {
  // A MEO solution rests on the last half hour.
  constexpr std::chrono::minutes meo_memory{30};
  if (next.norad_id != known.norad_id) {
    return false;
  }
  const auto apart = std::chrono::abs(next.time - known.time);
  if (next.norad_id) {
    return apart < longest_pass;
  }
  const auto is_near = [&](const locate::Position& position) {
    const locate::Position& first = next.positions.front();
    return locate::distance_km(position, first.lat_deg, first.lon_deg) <
           2.0 * (position.expected_error_km + first.expected_error_km);
  };
  return apart < meo_memory && (next.time == known.time || std::ranges::any_of(known.positions, is_near));
}

}  // namespace

void add_fix(std::vector<Fix>& fixes, const locate::Location& location, std::size_t most_fixes) {
  Fix next{location.doppler ? location.doppler->tca : location.last_burst_time, location.bursts,
           location.doppler ? std::optional(location.doppler->norad_id) : std::nullopt, location.positions};
  const auto renewed =
      std::find_if(fixes.rbegin(), fixes.rend(), [&](const Fix& known) { return renews(next, known); });
  if (renewed != fixes.rend()) {
    fixes.erase(std::next(renewed).base());
  }
  const auto place = std::ranges::upper_bound(fixes, next.time, {}, &Fix::time);
  fixes.insert(place, std::move(next));
  if (fixes.size() > most_fixes) {
    fixes.erase(fixes.begin());
  }
}

BestPosition best_position(std::span<const Fix> fixes, const std::optional<Site>& encoded) {
  const Fix& last = fixes.back();
  if (fixes.size() == 1 && (!encoded || last.positions.size() == 1)) {
    return {.positions = last.positions, .sides = {0}};
  }
  std::vector<Course> courses;
  for (std::size_t side = 0; side < fixes.front().positions.size(); ++side) {
    for (std::size_t habit = 0; habit < habits.size(); ++habit) {
      courses.push_back(begun_at({}, fixes.front(), side, habit));
    }
  }
  for (std::size_t index = 1; index < fixes.size(); ++index) {
    courses = with_fix(courses, fixes[index], seconds_between(fixes[index - 1].time, fixes[index].time));
  }
  for (Course& course : courses) {
    // A coarse encoded position is up to 30 km off, and one in a hundred is stale or wrong.
    const double reach_km = 30.0 + last.positions[course.sides.back()].expected_error_km;
    course.log_weight += encoded && way_km(course.place, *encoded).norm() < reach_km ? std::log(100.0) : 0.0;
  }
  keep_likeliest(courses);

  BestPosition best{.first_fix = courses.front().first_fix, .sides = courses.front().sides};
  double total = 0.0;
  for (const Course& course : courses) {
    total += std::exp(course.log_weight);
    best.moved_probability +=
        course.first_fix > 0 || (course.habit > 0 && fixes.size() > 1) ? std::exp(course.log_weight) : 0.0;
  }
  best.moved_probability /= total;
  for (std::size_t side = 0; side < last.positions.size(); ++side) {
    std::vector<Course> own;
    std::ranges::copy_if(courses, std::back_inserter(own),
                         [side](const Course& course) { return course.sides.back() == side; });
    if (!own.empty()) {
      best.positions.push_back(position_of(own, last));
      best.positions.back().probability /= total;
    }
  }
  // Beneath the satellite's track the two sides are one place, and leave nothing to settle.
  if (const auto& sides = best.positions;
      sides.size() == 2 && way_km(site_of(sides[0]), site_of(sides[1])).norm() <
                               std::min(sides[0].expected_error_km, sides[1].expected_error_km)) {
    best.positions = {position_of(courses, last)};
    best.positions.front().probability = 1.0;
  }
  std::ranges::stable_sort(best.positions, std::greater{}, &locate::Position::probability);
  constexpr double least_open_share = 1e-3;
  std::erase_if(best.positions,
                [](const locate::Position& position) { return position.probability < least_open_share; });
  return best;
}

}  // namespace sarlut::output
