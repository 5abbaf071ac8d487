#pragma once

#include <functional>
#include <optional>

#include <memory>
#include "calibration/terrain/terrain.hpp"
#include "pipeline/locate/arrival/model.hpp"
#include "pipeline/locate/results/solution.hpp"

namespace sarlut::locate {

/// The transmissions of one beacon, oldest first, each with two or more arrivals.
struct ArrivalProblem {
  std::vector<calibration::ToaFoa> arrivals;
  std::vector<std::size_t> counts;  ///< Of the arrivals in each transmission.
  std::function<double(const Site&)> vertical_tecu;
  std::shared_ptr<const calibration::Terrain> terrain;  ///< Null for a flat Earth.
  std::optional<BeaconState> near;  ///< If the place is roughly known, no other is sought.
};

struct ArrivalSolution {
  std::vector<Position> positions;  ///< One; or two, the likelier first, where few satellites leave a mirror.

  // The rest is of the first position.
  BeaconState state;  ///< The velocity is zero unless the beacon is more likely moving than still.
  double moving_probability = 0.0;
  std::vector<double> sent_hz;  ///< Of each transmission.
  double sent_sigma_hz = 0.0;
  std::vector<calibration::RangeAndFrequency> residuals;  ///< For each arrival.
  std::vector<calibration::RangeAndFrequency>
      outliers;         ///< For each arrival: by how much it is off, or zero.
  double misfit = 1.0;  ///< Above 1 if the measurements disagree so that their errors had to be scaled by it.
};

/// Locates a beacon from its times and frequencies of arrival at several satellites.
///
/// The model: TOA = t0 + r / c and FOA = f0 (1 - r' / c), with the range r to each satellite and a free t0
/// and f0 for each transmission (Ho and Chan, IEEE Trans. Aerosp. Electron. Syst. 33, 1997). The errors, and
/// how they are shared between channels, come from `filter`. There is one Gauss-Newton fit for each way in
/// which a beacon may move and each measurement that may be wrong. They are weighed by their evidence, so the
/// stated error covers all that the data leave open.
///
/// Empty where the satellites fix no place to within 1000 km.
[[nodiscard]] std::optional<ArrivalSolution> locate_by_arrival(const ArrivalProblem& problem,
                                                               const calibration::ChannelFilter& filter);

/// The chord, which below 1000 km is within 0.1 % of the way over the ground.
[[nodiscard]] double distance_km(const Position& position, double lat_deg, double lon_deg);

}  // namespace sarlut::locate
