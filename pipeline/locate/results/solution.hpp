#pragma once

#include <array>
#include <vector>

#include "calibration/base/utc.hpp"

namespace sarlut::locate {

/// Holds the beacon half of the time.
struct Ellipse {
  double major_km = 0.0;  ///< Half-axes.
  double minor_km = 0.0;
  double azimuth_deg = 0.0;  ///< Of the major axis, east of north, from 0 to 180.
};

struct Position {
  double lat_deg = 0.0;
  double lon_deg = 0.0;
  double probability = 0.0;
  int confidence = 1;  ///< 4, 3, 2: `expected_error_km` is at most 5, 20, 50 nautical miles. 1: more.
  Ellipse ellipse;
  double expected_error_km = 0.0;  ///< Holds the beacon 95 % of the time, if this side is the true one.
};

/// The fit on one side of the ground track.
struct DopplerSide {
  Position position;
  double height_m = 0.0;
  UtcTime tca;
  double cross_track_deg = 0.0;  ///< At the Earth's centre, between satellite and beacon at `tca`.
  double frequency_hz = 0.0;     ///< As sent, at the solution's `reference_time`.
  double frequency_sigma_hz = 0.0;
  double drift_hz_per_min = 0.0;
  int iterations = 0;
  std::vector<double> residuals_hz;  ///< Measured less modelled, for each measurement, outliers included.
  double residual_sigma_hz = 0.0;
  double residual_trend_hz = 0.0;  ///< The part of the residuals that carries over from burst to burst.
};

struct DopplerSolution {
  std::array<DopplerSide, 2> sides;  ///< A, the more probable, then B.
  std::vector<bool> used;            ///< For each measurement; false for an outlier.
  UtcTime reference_time;            ///< The middle of the measurements.
  double jitter_hz = 0.0;            ///< The beacon's likeliest scatter from burst to burst, on side A.
  double orbit_error_km = 0.0;       ///< The standard deviation along the track that orbit and clock leave.
  int window_factor = 0;             ///< 0 if `tca` lies within the data; at most 9.
};

}  // namespace sarlut::locate
