#include "calibration/orbits/sgp4/propagator.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "calibration/earth/frames.hpp"
#include "calibration/orbits/sgp4/gravity.hpp"

namespace sarlut::calibration::sgp4 {
namespace {

constexpr double minutes_per_day = 1440.0;

Elements elements_at_epoch(const ElementSet& set) {
  Elements mean{.mean_motion = set.mean_motion_rev_per_day * two_pi / minutes_per_day,
                .eccentricity = set.eccentricity,
                .inclination = set.inclination_deg * radians_per_degree,
                .node = set.node_deg * radians_per_degree,
                .perigee = set.perigee_deg * radians_per_degree,
                .anomaly = set.mean_anomaly_deg * radians_per_degree};
  mean.mean_motion = brouwer_mean_motion(mean);
  return mean;
}

bool is_deep_space(const Elements& mean) { return two_pi / mean.mean_motion >= 225.0; }

double days_since_1900(UtcTime time) { return 25567.5 + seconds_between(UtcTime{}, time) / 86400.0; }

OrbitError no_orbit_at(double minutes) {
  return OrbitError{fmt::format("the element set describes no orbit {:.1f} days from its epoch",
                                std::abs(minutes) / minutes_per_day)};
}

}  // namespace

Propagator::Propagator(const ElementSet& set)
    : epoch_(elements_at_epoch(set)),
      rates_(secular_rates(epoch_)),
      drag_(epoch_, set.bstar, is_deep_space(epoch_)) {
  if (is_deep_space(epoch_)) {
    lunisolar_.emplace(epoch_, days_since_1900(set.epoch));
    resonance_ = Resonance::of(epoch_, rates_, lunisolar_->secular_rates(), sidereal_angle(set.epoch));
    rates_.add(lunisolar_->secular_rates(), 1.0);
  }
}

Elements Propagator::secular_elements(double minutes) const {
  Elements mean = epoch_;
  mean.add(rates_, minutes);
  drag_.apply(minutes, mean);
  if (resonance_) {
    resonance_->apply(minutes, mean);
    mean.anomaly += drag_.advance(minutes);
  }
  return mean;
}

std::array<double, 3> Propagator::position_km(double minutes) const {
  Elements mean = secular_elements(minutes);
  if (!(mean.mean_motion > 0.0 && mean.eccentricity >= -0.001 && mean.eccentricity < 1.0)) {
    throw no_orbit_at(minutes);
  }
  mean.eccentricity = std::max(mean.eccentricity, 1e-6);
  if (lunisolar_) {
    lunisolar_->add_periodic_terms(minutes, mean);
  }
  const double axis = semi_major_axis(mean.mean_motion) * drag_.axis_ratio(minutes);
  const bool elliptic = axis > 0.0 && mean.eccentricity >= 0.0 && mean.eccentricity < 1.0;
  const auto position = elliptic ? osculating_position(mean, axis) : std::nullopt;
  if (!position || !std::isfinite((*position)[0] + (*position)[1] + (*position)[2])) {
    throw no_orbit_at(minutes);
  }
  return {earth_radius_km * (*position)[0], earth_radius_km * (*position)[1],
          earth_radius_km * (*position)[2]};
}

double Propagator::drag_shift_km(double minutes) const {
  return drag_.advance(minutes) * semi_major_axis(epoch_.mean_motion) * earth_radius_km;
}

}  // namespace sarlut::calibration::sgp4
