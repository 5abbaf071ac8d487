#include "calibration/orbits/sgp4/sgp4_orbit.hpp"

#include <cmath>
#include "calibration/priors/priors.hpp"

namespace sarlut::calibration {

Sgp4Orbit::Sgp4Orbit(const ElementSet& set, const EarthOrientation& orientation)
    : set_(set), orientation_(orientation), propagator_(set) {}

Vector3 Sgp4Orbit::position_m(UtcTime time) const {
  const auto km = propagator_.position_km(seconds_between(set_.epoch, time) / 60.0);
  return teme_to_earth_fixed(1e3 * Vector3(km[0], km[1], km[2]), time, orientation_);
}

OrbitUncertainty Sgp4Orbit::uncertainty(UtcTime time) const {
  const double minutes = seconds_between(set_.epoch, time) / 60.0;
  const double days = std::abs(minutes) / 1440.0;
  const bool low = set_.mean_motion_rev_per_day > 6.4;
  const priors::ElementSetError& error = low ? priors::low_element_set : priors::high_element_set;
  const double along_m = error.along_m + days * (error.along_m_per_day + days * error.along_m_per_day2);
  const double drag_m = priors::drag_share * 1e3 * std::abs(propagator_.drag_shift_km(minutes));
  // No intact satellite has such a drag term. It marks a fit across a manoeuvre, which is bad even at its
  // epoch.
  const double bad_fit_m = low && std::abs(set_.bstar) > 0.02 ? 100e3 : 0.0;
  return {.along_track_m = std::hypot(along_m, drag_m, bad_fit_m),
          .cross_track_m = error.across_m + days * error.across_m_per_day + 0.01 * bad_fit_m,
          .radial_m = error.radial_m + days * error.radial_m_per_day + 0.01 * (drag_m + bad_fit_m)};
}

}  // namespace sarlut::calibration
