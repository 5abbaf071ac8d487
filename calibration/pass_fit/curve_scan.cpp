#include "calibration/pass_fit/curve_scan.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "calibration/base/low_orbit.hpp"
#include "calibration/base/statistics.hpp"
#include "calibration/orbits/motion/passes.hpp"

namespace sarlut::calibration {
namespace {

/// The Doppler shift through one pass, so that sliding a curve along it costs little.
class DopplerTable {
 public:
  DopplerTable(const DopplerCurve& curve, const Orbit& orbit, const Pass& pass)
      : first_s_(seconds_between(curve.middle(), pass.rise) - 2.0 * step_s) {
    const Vector3 site_m = to_earth_fixed(curve.site);
    const auto count = static_cast<int>(seconds_between(pass.rise, pass.set) / step_s) + 5;
    for (int index = 0; index < count; ++index) {
      values_hz_.push_back(
          curve.doppler_hz(orbit, site_m, add_seconds(curve.middle(), first_s_ + index * step_s)));
    }
  }

  /// By a cubic (Catmull and Rom, 1974), at so many seconds after the curve's middle. NaN outside the pass.
  [[nodiscard]] double at(double seconds) const {
    const double place = (seconds - first_s_) / step_s;
    if (!(place >= 1.0 && place < static_cast<double>(values_hz_.size()) - 2.0)) {
      return NAN;
    }
    const double* near = &values_hz_[static_cast<std::size_t>(place) - 1];
    const double part = place - std::floor(place);
    return near[1] + 0.5 * part *
                         (near[2] - near[0] +
                          part * (2.0 * near[0] - 5.0 * near[1] + 4.0 * near[2] - near[3] +
                                  part * (3.0 * (near[1] - near[2]) + near[3] - near[0])));
  }

 private:
  static constexpr double step_s = 10.0;
  double first_s_;
  std::vector<double> values_hz_;
};

struct CurveSlope {
  double from_s;  // After the curve's middle.
  double until_s;
  double change_hz;
};

/// Spread evenly over the curve.
std::vector<CurveSlope> some_slopes(const DopplerCurve& curve) {
  constexpr int wanted = 24;
  const int stride = std::max(curve.slopes() / wanted, 1);
  std::vector<CurveSlope> slopes;
  for (int index = 1, count = 0; index < std::ssize(curve.points); ++index) {
    const DopplerCurve::Point& before = curve.points[index - 1];
    const DopplerCurve::Point& point = curve.points[index];
    if (!point.after_step && count++ % stride == 0) {
      slopes.push_back({seconds_between(curve.middle(), before.time),
                        seconds_between(curve.middle(), point.time),
                        point.frequency_hz - before.frequency_hz});
    }
  }
  return slopes;
}

/// The mean of the better three quarters.
double slope_misfit_hz_per_s(const std::vector<CurveSlope>& slopes, const DopplerTable& table,
                             double clock_s) {
  constexpr double outside_pass_hz_per_s = 1000.0;
  std::vector<double> misfits;
  misfits.reserve(slopes.size());
  for (const CurveSlope& slope : slopes) {
    const double miss_hz =
        slope.change_hz - table.at(slope.until_s + clock_s) + table.at(slope.from_s + clock_s);
    misfits.push_back(std::isnan(miss_hz) ? outside_pass_hz_per_s
                                          : std::abs(miss_hz) / (slope.until_s - slope.from_s));
  }
  const auto kept = std::ssize(misfits) - std::ssize(misfits) / 4;
  std::ranges::nth_element(misfits, misfits.begin() + kept - 1);
  return std::accumulate(misfits.begin(), misfits.begin() + kept, 0.0) / static_cast<double>(kept);
}

}  // namespace

std::vector<CurveAlignment> align_curve(const DopplerCurve& curve, const Orbit& orbit, double reach_s) {
  constexpr double radio_horizon_deg = -4.0;
  const std::vector<CurveSlope> slopes = some_slopes(curve);
  std::vector<CurveAlignment> found;
  for (const Pass& pass :
       predict_passes(orbit, curve.site, add_seconds(curve.middle(), -reach_s) - longest_pass,
                      add_seconds(curve.middle(), reach_s) + longest_pass, radio_horizon_deg)) {
    double from_s = std::max(seconds_between(curve.middle(), pass.rise), -reach_s);
    double until_s = std::min(seconds_between(curve.middle(), pass.set), reach_s);
    if (from_s > until_s || slopes.empty()) {
      continue;
    }
    const DopplerTable table(curve, orbit, pass);
    CurveAlignment& best = found.emplace_back(CurveAlignment{from_s, INFINITY});
    for (const double step_s : {4.0, 0.4, 0.04}) {
      for (int step = 0; from_s + step * step_s <= until_s; ++step) {
        const double clock_s = from_s + step * step_s;
        if (const double misfit = slope_misfit_hz_per_s(slopes, table, clock_s);
            misfit < best.misfit_hz_per_s) {
          best = {clock_s, misfit};
        }
      }
      from_s = best.clock_s - step_s;
      until_s = best.clock_s + step_s;
    }
  }
  return found;
}

void mark_steps(DopplerCurve& curve, const Orbit& orbit, double clock_s) {
  // What an orbit or a site that is a kilometre off leaves of a slope, and what noise leaves of a change.
  constexpr double usual_hz_per_s = 0.3;
  constexpr double usual_hz = 3.0;
  struct Miss {
    DopplerCurve::Point* point;
    double hz;
    double seconds;
  };
  const Vector3 site_m = to_earth_fixed(curve.site);
  std::vector<Miss> misses;
  double before_hz = 0.0;
  UtcTime before;
  for (DopplerCurve::Point& point : curve.points) {
    const double left_hz =
        point.frequency_hz - curve.doppler_hz(orbit, site_m, add_seconds(point.time, clock_s));
    if (!point.after_step && &point != curve.points.data()) {
      misses.push_back({&point, left_hz - before_hz, seconds_between(before, point.time)});
    }
    before_hz = left_hz;
    before = point.time;
  }
  if (misses.empty()) {
    return;
  }
  const double drift_hz_per_s = median(misses, [](const Miss& miss) { return miss.hz / miss.seconds; });
  const auto size_hz = [&](const Miss& miss) { return std::abs(miss.hz - drift_hz_per_s * miss.seconds); };
  const double typical_hz = median(misses, size_hz);
  for (const Miss& miss : misses) {
    miss.point->after_step = size_hz(miss) > 8.0 * typical_hz + usual_hz + usual_hz_per_s * miss.seconds;
  }
}

}  // namespace sarlut::calibration
