#pragma once

#include <optional>

#include "calibration/pass_fit/doppler_curve.hpp"
#include "calibration/pass_fit/shifted_orbit.hpp"

namespace sarlut::calibration {

/// What is wrong with a recording's clock and a satellite's orbit during one pass. The four values are the
/// seconds to add to the recording's times, and the metres by which the satellite is ahead of its orbit, to
/// the left of it and above it.
struct PassError {
  /// As far as it is known without a curve. `middle` is a true time in the pass.
  PassError(std::shared_ptr<const Orbit> given_orbit, UtcTime middle_time, double clock_sigma_s);

  [[nodiscard]] double clock_s() const { return value[0]; }
  [[nodiscard]] double clock_sigma_s() const;
  /// A late clock and a satellite that is ahead look alike, and move a position alike. So their sum is known
  /// better than either. This is its error, as a time.
  [[nodiscard]] double along_track_sigma_s() const;
  /// Its uncertainty leaves out what `along_track_sigma_s` holds.
  [[nodiscard]] std::shared_ptr<const ShiftedOrbit> corrected_orbit() const;

  std::shared_ptr<const Orbit> orbit;
  UtcTime middle;
  Eigen::Vector4d value = Eigen::Vector4d::Zero();
  Eigen::Matrix4d covariance;
};

struct CurveFit {
  PassError error;
  double log_evidence = 0.0;
  /// Of the rival explanation that the curve is of a satellite nearby, whose orbit is not known.
  double stranger_log_evidence = 0.0;
  bool misplaced = false;        ///< The site, or the orbit, is kilometres from where it is said to be.
  bool clock_as_stated = false;  ///< More likely than not.
  double residual_hz = 0.0;
};

/// Fits clock and orbit to a curve, and so improves on `known`.
///
/// The model: the frequency is the orbit's Doppler shift, a constant for each stretch between steps, a drift
/// that may slow or quicken, and a wander, which is a sum of cosines that fall off as an oscillator's do. The
/// site's error and the ionosphere are unknowns too. All is linear near the solution, and has Gaussian
/// priors. The scatter, the wander and the site's error are of unknown size, so there is a fit for each size,
/// and they are averaged by their evidence (MacKay, Neural Comput. 4, 1992). A curve that is short or
/// unsteady thus claims little.
///
/// With `stated_clock_sigma_s` the clock is sought freely, from `known`'s value, and weighed against its
/// stated error and against the usual mistakes. Empty if the curve is no Doppler curve of this pass.
[[nodiscard]] std::optional<CurveFit> fit_curve(const DopplerCurve& curve, PassError known,
                                                std::optional<double> stated_clock_sigma_s = {});

}  // namespace sarlut::calibration
