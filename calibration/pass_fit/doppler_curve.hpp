#pragma once

#include <vector>

#include "calibration/orbits/motion/orbit.hpp"

namespace sarlut::calibration {

/// The frequencies that passed between a low satellite and a known place during one pass: the downlink's
/// carrier at the station, or a reference beacon on board.
struct DopplerCurve {
  struct Point {
    UtcTime time;               ///< On the recording's clock.
    double frequency_hz = 0.0;  ///< With any constant added.
    bool after_step = false;    ///< That constant may have changed since the point before.
  };

  Site site;
  bool is_downlink = false;
  std::vector<Point> points;  ///< In order of time.

  [[nodiscard]] double carrier_hz() const;
  [[nodiscard]] UtcTime middle() const { return points[points.size() / 2].time; }
  /// How many points tell of a slope, by following another with no step between them.
  [[nodiscard]] int slopes() const;
  /// The shift that an orbit gives at a true time.
  [[nodiscard]] double doppler_hz(const Orbit& orbit, const Vector3& site_m, UtcTime time) const;
};

}  // namespace sarlut::calibration
