#pragma once

#include <string>
#include <vector>

#include "tools/measure/workload.hpp"

namespace sarlut::measure {

/// A station as its planner describes it.
struct StatedStation {
  calibration::Link link = calibration::Link::meo;
  std::optional<double> sample_rate_hz;
  int channels = 1;
  int beacons = 40;
  bool live = false;

  /// MEO channels hear the same transmissions, and are simulated together. Others are each like the one.
  [[nodiscard]] int copies() const { return link == calibration::Link::meo ? 1 : channels; }
  [[nodiscard]] simulate::SceneOptions scene(std::optional<double> seconds) const;
};

/// What it takes to keep up with real time.
struct StationSize {
  ProcessCost cost;            ///< Of the whole run.
  double start_seconds = 0.0;  ///< The CPU time that a run takes however short it is.
  double cores = 0.0;          ///< Without that.
  std::string caveat;          ///< Why a longer load would cost something else. Mostly empty.
};

/// Throws std::invalid_argument for a station that cannot be simulated, or whose load would fill the disk.
[[nodiscard]] StationSize size_station(const ProcessTimer& timer, const StatedStation& station,
                                       std::optional<double> seconds, const std::vector<std::string>& options,
                                       int threads, int runs);

/// Why a load of this length costs less or more for each second than a long one. Empty if it does not.
[[nodiscard]] std::string short_load_caveat(calibration::Link link, double seconds);

}  // namespace sarlut::measure
