#pragma once

#include <string>

#include "drivers/recording/source/recording.hpp"

namespace sarlut::measure {

struct SimulatedRadios {
  std::string arguments;  ///< Of `driver=sarlut`.
  int count = 1;
  bool share_channels = false;  ///< Each takes some of the channels. Otherwise each takes them all.
};

/// The configuration of a station whose radios play a recording of this description.
[[nodiscard]] std::string station_config(const drivers::RecordingInfo& recording,
                                         const SimulatedRadios& radios);

}  // namespace sarlut::measure
