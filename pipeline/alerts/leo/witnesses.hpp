#pragma once

#include <map>

#include "pipeline/alerts/leo/pass_solver.hpp"

namespace sarlut::alerts {

/// Checks a pass by the beacons whose place is known otherwise: reference beacons, and those that send their
/// position. If they all come out wrong in one way, so do the rest. It never moves a position, as an encoded
/// one is no independent measurement, and may be stale or false.
class Witnesses {
 public:
  Witnesses(Context& context, PassCalibrator& calibrator) : context_(context), calibrator_(calibrator) {}

  [[nodiscard]] bool knows_place_of(const beacon::Burst& burst) const;
  /// Locates the longest of these events, unless that has been done and little has changed since.
  void examine(std::vector<const BeaconEvent*> events);
  /// Widens the pass's errors, and adds a doubt, if the witnesses of its time are against it.
  void judge(SolvedPass& pass) const;

 private:
  struct Testimony {
    UtcTime time;
    int norad_id = 0;
    std::size_t bursts = 0;
    double clock_correction_s = 0.0;
    bool is_reference = false;
    std::optional<calibration::Vector3>
        miss_m;  ///< To its known place. Zero within its error; empty with no position.
  };

  [[nodiscard]] std::optional<calibration::Vector3> miss_of(const SolvedPass& pass) const;

  Context& context_;
  PassCalibrator& calibrator_;
  std::map<std::pair<std::string, int>, Testimony> testimonies_;  ///< By beacon and satellite.
};

}  // namespace sarlut::alerts
