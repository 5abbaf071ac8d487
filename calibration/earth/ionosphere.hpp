#pragma once

#include <array>

#include "calibration/base/site.hpp"
#include "calibration/base/utc.hpp"

namespace sarlut::calibration {

/// The daily swing of the electron content, as GPS broadcasts it (Klobuchar, IEEE Trans. AES-23, 1987).
/// The defaults are a middling day: 9 TECU at night and 28 in the afternoon.
struct Ionosphere {
  std::array<double, 4> amplitude_s{1e-8};  ///< Polynomials in the geomagnetic latitude, in half turns.
  std::array<double, 4> period_s{1e5};

  /// Above a place, in 1e16 electrons a square metre.
  [[nodiscard]] double vertical_tecu(const Site& site, UtcTime time) const;
};

/// The extra path of a signal's modulation for each TECU. The carrier's path shortens by as much.
[[nodiscard]] constexpr double ionosphere_m_per_tecu(double frequency_hz) {
  return 40.308e16 / (frequency_hz * frequency_hz);
}

/// How much longer a slant path through a thin shell 350 km up is than the vertical one.
struct Obliquity {
  explicit Obliquity(double sin_elevation);

  double factor;
  double slope;  ///< Of the factor, by the sine of the elevation.
};

}  // namespace sarlut::calibration
