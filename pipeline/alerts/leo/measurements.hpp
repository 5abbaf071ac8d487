#pragma once

#include <optional>
#include <vector>

#include "pipeline/alerts/context/beacon_event.hpp"
#include "pipeline/locate/doppler/doppler.hpp"

namespace sarlut::alerts {

/// An event's transmissions as the satellite heard them, each once, on the scale of one channel.
struct PassMeasurements {
  std::vector<locate::Foa> values;
  std::shared_ptr<const Channel> channel;   ///< The one with the most bursts.
  double clock_correction_s = 0.0;          ///< What has been added to its times.
  std::optional<double> assumed_center_hz;  ///< Added to frequencies that were only offsets.
  double start_sigma_s = 0.0;
  double clock_rate_sigma = 0.0;
  bool station_saw_satellite = false;
  bool retuned =
      false;  ///< The downlink's Doppler shift is unknown, as neither its carrier nor a station tells it.
  bool heard_on_board = false;
  bool heard_through_repeater = false;
};

/// Without an orbit, a downlink is taken to be of the usual length.
[[nodiscard]] PassMeasurements measure_pass(const BeaconEvent& event, const calibration::Orbit* orbit);

}  // namespace sarlut::alerts
