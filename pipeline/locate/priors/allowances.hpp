#pragma once

namespace sarlut::locate {

/// Standard deviations of what a real pass suffers and the model does not know. The orbit states its own.
struct Allowances {
  double time_s = 0.05;           ///< The recording's clock against UTC.
  double earth_rotation_s = 0.3;  ///< UT1 against UTC.
  double height_m = 500.0;        ///< The beacon above the ellipsoid.
  double speed_m_per_s = 0.3;     ///< Its drift, to the east and to the north.
  double ionosphere_tecu = 20.0;  ///< The vertical electron content, in 1e16 a square metre.
  double frequency_scale = 2e-6;  ///< Relative error of the Doppler shifts, from the tuning or the rate.
  double drift_hz_per_min = 0.0;  ///< Beyond a beacon's, for a transmitter that was built to no standard.

  /// Whether the ellipse shows these too. It does so anyway once orbit and clock are worse than is usual;
  /// the position, its probability, the expected error and the confidence factor always allow for them.
  bool in_ellipse = false;
};

}  // namespace sarlut::locate
