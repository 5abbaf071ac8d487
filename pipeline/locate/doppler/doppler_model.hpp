#pragma once

#include <Eigen/Core>
#include <optional>
#include <vector>

#include "calibration/orbits/motion/orbit.hpp"
#include "pipeline/locate/priors/allowances.hpp"

/// The frequency that a satellite hears from a place, and how it changes with all that is unknown.
namespace sarlut::locate {

using calibration::Vector3;

/// A frequency of arrival, with the satellite's state at that time.
struct Observation {
  double minutes = 0.0;  ///< From the middle of the pass's measurements.
  double frequency_hz = 0.0;
  double sigma_hz = 0.0;
  calibration::State satellite;
};

struct DopplerProblem {
  std::vector<Observation> observations;
  Allowances allowances;
  calibration::OrbitUncertainty orbit;
  std::optional<Observation> distant;  ///< From a geostationary satellite. Its row follows the others.

  [[nodiscard]] std::size_t rows() const { return observations.size() + (distant ? 1 : 0); }
  [[nodiscard]] const Observation& of_row(std::size_t row) const {
    return row == observations.size() && distant ? *distant : observations[row];
  }
};

/// The columns of the linear model. Those up to `speed_across` are in units of their allowance.
namespace column {
enum : int {
  height,
  ionosphere,
  ionosphere_slope,
  frequency_scale,
  speed_along,
  speed_across,
  drift,      ///< Hz a minute.
  bias,       ///< Hz.
  along,      ///< Kilometres.
  across,     ///< Kilometres.
  curvature,  ///< The second derivative by `across`; no unknown of its own.
  residual,
  count
};
}  // namespace column

/// The height of a beacon that is within about `radius_km` of a place.
[[nodiscard]] calibration::Height expected_height(const Allowances& allowances, const Site& place,
                                                  double radius_km);

/// The model around one place, at the mean of a height.
struct Linearisation {
  Linearisation(const DopplerProblem& problem, const Vector3& near_m, const calibration::Height& expected);

  [[nodiscard]] Vector3 moved_m(const Eigen::Vector2d& along_across_km) const {
    return frame.origin_m + 1e3 * (along_across_km.x() * along + along_across_km.y() * across);
  }

  Site site;
  calibration::Height height;
  double height_unit_m;  ///< The deviation of the height and of the orbit's together.
  calibration::LocalFrame frame;
  Vector3 along;              ///< Horizontal, with the ground track.
  Vector3 across;             ///< Horizontal, to its left.
  double frequency_hz = 0.0;  ///< As sent, before the `bias` is added.
  double lowest_elevation_deg = 0.0;
  std::vector<Eigen::Matrix<double, column::count, 1>> rows;
};

/// The standard deviation along the ground track that the orbit and the clock leave.
[[nodiscard]] double along_track_error_km(const DopplerProblem& problem);

/// The unit vector to the left of the satellite's way over the ground.
[[nodiscard]] Vector3 track_normal(const calibration::State& satellite);

[[nodiscard]] const calibration::State& nearest_state(const DopplerProblem& problem, const Vector3& place_m);

}  // namespace sarlut::locate
