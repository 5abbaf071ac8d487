#pragma once

#include <map>
#include <optional>
#include <vector>

#include "calibration/earth/frames.hpp"
#include "calibration/orbits/orbit_catalogue.hpp"

namespace sarlut::calibration {

/// Finds when a low satellite will next see both a place and the station, 5 degrees up, for four bursts.
class NextPassFinder {
 public:
  /// The catalogue must outlive it.
  NextPassFinder(const OrbitCatalogue& orbits, const Site& station);

  /// Looks two days beyond `after`, at the satellite that has just passed and at all that are in service.
  [[nodiscard]] std::optional<UtcTime> find(const Site& place, UtcTime after, int passed_norad_id);

 private:
  /// The satellite's positions in even steps while the station sees it.
  struct SampledPass {
    UtcTime rise;
    std::vector<Vector3> positions_m;
  };

  [[nodiscard]] const std::vector<SampledPass>& passes_of(int norad_id);
  [[nodiscard]] std::optional<UtcTime> first_shared_view(int norad_id, const LocalFrame& place,
                                                         UtcTime after);

  const OrbitCatalogue& orbits_;
  Site station_;
  UtcTime window_start_;
  std::map<int, std::vector<SampledPass>> passes_;  // From `window_start_` on.
};

}  // namespace sarlut::calibration
