#include "pipeline/station/tracking/pointer.hpp"

#include <algorithm>
#include <cmath>

#include "calibration/orbits/motion/orbit.hpp"
#include "drivers/system/host_clock.hpp"
#include "pipeline/station/tracking/schedule.hpp"

namespace sarlut::station {
namespace {

using drivers::Direction;

constexpr std::chrono::milliseconds pointing_period{500};
/// Far less than a beam's width, and enough to spare the motors.
constexpr double least_move_deg = 0.5;
/// An order is repeated so often, for a controller that was switched off or turned by hand.
constexpr double reminder_period_s = 5.0;

/// The turns that bring an azimuth to the start of the range, or just past it.
double turns_into_range_deg(double azimuth_deg, const drivers::RotatorLimits& limits) {
  return 360.0 * std::ceil((limits.lowest.azimuth_deg - azimuth_deg) / 360.0);
}

std::vector<Direction> unwrapped(std::span<const Direction> path, bool backwards) {
  std::vector<Direction> result;
  for (Direction point : path) {
    point = backwards ? Direction{point.azimuth_deg + 180.0, 180.0 - point.elevation_deg} : point;
    const double last_deg = result.empty() ? point.azimuth_deg : result.back().azimuth_deg;
    result.push_back({last_deg + std::remainder(point.azimuth_deg - last_deg, 360.0), point.elevation_deg});
  }
  return result;
}

}  // namespace

std::vector<Direction> fit_path(std::span<const Direction> path, const drivers::RotatorLimits& limits) {
  const auto overshoot_deg = [&](const std::vector<Direction>& points) {
    const auto [least, most] = std::ranges::minmax(points, {}, &Direction::azimuth_deg);
    return most.azimuth_deg + turns_into_range_deg(least.azimuth_deg, limits) - limits.highest.azimuth_deg;
  };
  std::vector<Direction> result = unwrapped(path, false);
  if (overshoot_deg(result) > 0.0 && limits.highest.elevation_deg >= 180.0 &&
      overshoot_deg(unwrapped(path, true)) <= 0.0) {
    result = unwrapped(path, true);
  }
  const bool fits = overshoot_deg(result) <= 0.0;
  const double least_deg = std::ranges::min(result, {}, &Direction::azimuth_deg).azimuth_deg;
  for (Direction& point : result) {
    point.azimuth_deg += turns_into_range_deg(fits ? least_deg : point.azimuth_deg, limits);
    point = {
        std::min(point.azimuth_deg, limits.highest.azimuth_deg),
        std::min(std::max(point.elevation_deg, limits.lowest.elevation_deg), limits.highest.elevation_deg)};
  }
  return result;
}

Pointer::Pointer(Antenna antenna, const Site& site, Sky& sky, std::function<UtcTime()> clock,
                 StuckCheck stuck_check)
    : antenna_(std::move(antenna)),
      site_(site),
      sky_(sky),
      clock_(std::move(clock)),
      stuck_check_(stuck_check),
      status_{antenna_.name},
      thread_([this](const std::stop_token& stop) { work(stop); }) {}

RotatorStatus Pointer::status() const {
  const std::scoped_lock lock(mutex_);
  return status_;
}

std::optional<Direction> Pointer::target(const drivers::RotatorLimits& limits) {
  const UtcTime now = clock_() + pointing_period;
  const auto pass = sky_.pass_of(antenna_.name, now, std::chrono::hours(12));
  const auto orbits = sky_.orbits();
  const auto orbit = pass ? tracking_orbit(*orbits, pass->norad_id, now) : nullptr;
  if (!orbit) {
    return std::nullopt;
  }
  constexpr int steps = 64;
  const UtcTime aim = std::max(now, pass->start);
  std::vector<UtcTime> times{aim};
  for (int step = 0; step <= steps; ++step) {
    times.push_back(pass->start + (pass->end - pass->start) * step / steps);
  }
  std::ranges::sort(times);
  const calibration::LocalFrame frame(site_);
  std::vector<Direction> path;
  for (const UtcTime time : times) {
    const calibration::Vector3 position_m = orbit->position_m(time);
    path.push_back({frame.azimuth_deg(position_m), frame.elevation_deg(position_m)});
  }
  return fit_path(path, limits).at(std::ranges::find(times, aim) - times.begin());
}

void Pointer::steer(const drivers::Rotator& rotator, RotatorStatus& status) {
  const std::optional<Direction> wanted = target(rotator.limits());
  const double now_s = drivers::host_seconds();
  const auto is_off = [&](const std::optional<Direction>& other) {
    return !other || std::hypot(wanted->azimuth_deg - other->azimuth_deg,
                                wanted->elevation_deg - other->elevation_deg) > least_move_deg;
  };
  const auto last_seen = status.azimuth_deg && status.elevation_deg
                             ? std::optional(Direction{*status.azimuth_deg, *status.elevation_deg})
                             : std::nullopt;
  // The order goes first, so that a rotator whose position cannot be read is pointed all the same.
  if (wanted && (is_off(ordered_) || (is_off(last_seen) && now_s - ordered_at_s_ > reminder_period_s))) {
    rotator.point(*wanted);
    ordered_ = wanted;
    ordered_at_s_ = now_s;
  }
  const std::optional<Direction> seen = rotator.direction();
  status = {.channel = antenna_.name, .failures = status.failures};
  if (seen) {
    status.azimuth_deg = seen->azimuth_deg;
    status.elevation_deg = seen->elevation_deg;
    status.error = stuck_check_.judge(*seen, wanted.value_or(*seen), now_s);
  }
}

void Pointer::work(const std::stop_token& stop) {
  std::optional<drivers::Rotator> rotator;
  std::condition_variable_any pause;
  RotatorStatus status{antenna_.name};
  while (!stop.stop_requested()) {
    try {
      if (!rotator) {
        rotator.emplace(antenna_.rotator_host, antenna_.rotator_port);
        ordered_.reset();
      }
      steer(*rotator, status);
    } catch (const std::runtime_error& error) {
      rotator.reset();
      status = {.channel = antenna_.name, .failures = status.failures + 1, .error = error.what()};
    }
    std::unique_lock lock(mutex_);
    status_ = status;
    pause.wait_for(lock, stop, pointing_period, [] { return false; });
  }
}

}  // namespace sarlut::station
