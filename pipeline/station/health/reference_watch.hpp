#pragma once

#include <mutex>
#include <vector>

#include "calibration/channels/reference_beacon.hpp"
#include "pipeline/station/health/status.hpp"

namespace sarlut::station {

/// Misses a reference beacon that the station should have heard, which tests all that lies between the sky
/// and the alerts. Only time in which some channel could hear it counts. Any thread may use it.
class ReferenceWatch {
 public:
  explicit ReferenceWatch(const std::vector<calibration::ReferenceBeacon>& beacons);

  void add(const beacon::Burst& burst);
  /// Adds a problem for each that is overdue. `status` must have its time and its radios.
  void report(Status& status, const calibration::OrbitCatalogue& orbits);

 private:
  struct Watched {
    calibration::ReferenceBeacon beacon;
    std::optional<UtcTime> last_heard;
    std::optional<double> period_s;  ///< The shortest that was seen.
    bool heard_directly = false;
    double missed_s = 0.0;
  };

  std::mutex mutex_;  ///< Guards all below.
  std::vector<Watched> watched_;
  std::optional<UtcTime> reported_at_;
};

}  // namespace sarlut::station
