#pragma once

#include <vector>

#include "pipeline/alerts/context/beacon_event.hpp"

namespace sarlut::alerts {

/// The detections of one carrier in one channel, in order of time.
using CarrierSeries = std::vector<beacon::Burst>;

/// Joins detections whose frequency and rate lead from one to the next, across silences of up to a minute.
class CarrierSeriesFinder {
 public:
  /// In order of time within a channel.
  void add(beacon::Burst detection);

  /// Hands over the series that no detection from `now` on could continue, in the order in which they ended.
  [[nodiscard]] std::vector<CarrierSeries> take_ended(UtcTime now);

 private:
  std::vector<CarrierSeries> open_;
};

}  // namespace sarlut::alerts
