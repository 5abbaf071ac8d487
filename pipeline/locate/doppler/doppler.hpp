#pragma once

#include <memory>
#include <optional>
#include <span>

#include "pipeline/locate/priors/allowances.hpp"
#include "pipeline/locate/results/solution.hpp"

namespace sarlut::calibration {
class Orbit;
struct State;
}  // namespace sarlut::calibration

namespace sarlut::locate {

/// The frequency of arrival of one transmission at the satellite.
struct Foa {
  UtcTime time;
  double frequency_hz = 0.0;
  double sigma_hz = 0.0;  ///< Of the measurement alone. The beacon's own jitter is estimated.
};

/// What a geostationary satellite heard of the same beacon, on the scale of the other measurements. With next
/// to no Doppler shift it gives the frequency that was sent, so the pass needs one burst less.
struct GeoFoa {
  Foa value;
  std::shared_ptr<const calibration::Orbit> orbit;
};

inline constexpr std::size_t fewest_doppler_measurements = 3;

/// Locates a transmitter on both sides of the ground track, from one pass in order of time.
///
/// The model: a satellite hears f(t) = (f0 + drift t) (1 - r'(t) / c), where r' is the range rate to the
/// transmitter (Guier and Weiffenbach, Proc. IRE 48, 1960). The place, f0 and the drift are fitted by
/// weighted least squares, and `allowances` enter as Gaussian priors. Nobody knows how much a given beacon
/// jitters, drifts or moves, so there is one fit for each assumption, and they are averaged by their evidence
/// (Bayesian model averaging: Hoeting et al., Statist. Sci. 14, 1999). The two sides' evidence gives their
/// probabilities.
///
/// Empty if there are too few measurements, or if no place in view of the satellite explains them. Throws as
/// the orbit does.
[[nodiscard]] std::optional<DopplerSolution> locate_by_doppler(std::span<const Foa> measurements,
                                                               const calibration::Orbit& orbit,
                                                               const Allowances& allowances = {},
                                                               const std::optional<GeoFoa>& distant = {});

/// What the satellite hears at `time` from a beacon at position A.
[[nodiscard]] double modelled_frequency_hz(const DopplerSolution& solution, UtcTime time,
                                           const calibration::State& satellite);

}  // namespace sarlut::locate
