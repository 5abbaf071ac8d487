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

/// One transmission as the satellite heard it.
struct Measurement {
  UtcTime time;
  double frequency_hz = 0.0;
  double sigma_hz = 0.0;  ///< Of the measurement alone. The beacon's own jitter is estimated.
};

/// What a geostationary satellite heard of the same beacon, on the scale of the other measurements. It all
/// but gives the frequency that was sent, and so does the work of one burst.
struct DistantMeasurement {
  Measurement value;
  std::shared_ptr<const calibration::Orbit> orbit;
};

inline constexpr std::size_t fewest_doppler_measurements = 3;

/// Locates a transmitter on both sides of the ground track, from one pass in order of time. Empty if there
/// are too few measurements, or if no place in view of the satellite explains them. Throws as the orbit does.
[[nodiscard]] std::optional<DopplerSolution> locate_by_doppler(
    std::span<const Measurement> measurements, const calibration::Orbit& orbit,
    const Allowances& allowances = {}, const std::optional<DistantMeasurement>& distant = {});

/// What the satellite hears at `time` from a beacon at position A.
[[nodiscard]] double modelled_frequency_hz(const DopplerSolution& solution, UtcTime time,
                                           const calibration::State& satellite);

}  // namespace sarlut::locate
