#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "calibration/base/text.hpp"
#include "calibration/orbits/gnss/fields.hpp"
#include "calibration/orbits/gnss/orbit_files.hpp"
#include "calibration/orbits/motion/orbit.hpp"

namespace sarlut::calibration::gnss {
namespace {

struct TabulatedPoint {
  UtcTime time;
  Vector3 position_m;
};

/// Ten points 15 minutes apart give centimetres (Schenewerk, GPS Solutions 6, 2003).
constexpr std::ptrdiff_t interpolation_points = 10;

class TabulatedOrbit final : public Orbit {
 public:
  explicit TabulatedOrbit(std::vector<TabulatedPoint> points) : points_(std::move(points)) {}

  /// A daily file stops one step before midnight, and that far the polynomial holds to a few metres.
  [[nodiscard]] UtcTime until() const { return points_.back().time + (points_[1].time - points_[0].time); }

  [[nodiscard]] Vector3 position_m(UtcTime time) const override {
    constexpr std::chrono::minutes margin{5};
    if (time < points_.front().time - margin || time > until() + margin) {
      throw OrbitError(fmt::format("the SP3 file does not reach {}", format_utc(time)));
    }
    const auto next = std::ranges::upper_bound(points_, time, {}, &TabulatedPoint::time) - points_.begin();
    const auto first =
        points_.begin() + std::clamp<std::ptrdiff_t>(next - interpolation_points / 2, 0,
                                                     std::ssize(points_) - interpolation_points);
    Vector3 sum = Vector3::Zero();
    for (auto point = first; point != first + interpolation_points; ++point) {
      double weight = 1.0;
      for (auto other = first; other != first + interpolation_points; ++other) {
        weight *= other == point
                      ? 1.0
                      : seconds_between(other->time, time) / seconds_between(other->time, point->time);
      }
      sum += weight * point->position_m;
    }
    return sum;
  }

  /// The repeater's antennas are a metre or two from the centre of mass.
  [[nodiscard]] OrbitUncertainty uncertainty(UtcTime /*time*/) const override { return {2.0, 2.0, 2.0}; }

 private:
  std::vector<TabulatedPoint> points_;
};

/// A polynomial must not bridge a gap, which may hide a manoeuvre.
void add_even_runs(const std::string& code, const std::vector<TabulatedPoint>& points, OrbitFile& file) {
  for (auto first = points.begin(); points.end() - first >= interpolation_points;) {
    // A leap second lengthens one step.
    const auto step = first[1].time - first[0].time + std::chrono::seconds(1);
    auto end = first + 1;
    while (end != points.end() && end->time - end[-1].time <= step && step < std::chrono::minutes(31)) {
      ++end;
    }
    if (end - first >= interpolation_points) {
      const auto orbit = std::make_shared<const TabulatedOrbit>(std::vector(first, end));
      file.arcs.push_back({code, first->time, orbit->until(), orbit});
    }
    first = end;
  }
}

}  // namespace

bool is_sp3(std::string_view text) {
  text = without_blank_start(text);
  return text.size() > 31 && text[0] == '#' && text[1] >= 'a' && text[1] <= 'd' &&
         parse_epoch(text.substr(3, 28));
}

OrbitFile read_sp3(std::string_view text) {
  OrbitFile file;
  std::string_view scale;
  std::optional<UtcTime> epoch;
  std::map<std::string, std::vector<TabulatedPoint>> satellites;
  for (const std::string_view line : untrimmed_lines(text)) {
    if (line.starts_with("%c") && scale.empty()) {
      scale = columns(line, 9, 3);
    } else if (line.starts_with("* ")) {
      // Versions a and b have no such field.
      const auto reading = parse_epoch(line.substr(1));
      epoch = reading ? std::optional(to_utc(*reading, scale.empty() || scale == "ccc" ? "GPS" : scale))
                      : reading;
    } else if (line.starts_with('P')) {
      const auto km = [&](std::size_t first) { return number_at(line, first, 14).value_or(1e9); };
      const Vector3 position_m = 1e3 * Vector3(km(4), km(18), km(32));
      std::vector<TabulatedPoint>& points = satellites[satellite_code(columns(line, 1, 3), 'G')];
      if (!epoch || position_m.norm() > 1e8) {
        ++file.damaged_records;
      } else if (position_m.norm() > earth_mean_radius_m && (points.empty() || *epoch > points.back().time)) {
        points.push_back({*epoch, position_m});  // Zeros stand for a position that is not known.
      }
    }
  }
  for (const auto& [code, points] : satellites) {
    add_even_runs(code, points, file);
  }
  return file;
}

}  // namespace sarlut::calibration::gnss
