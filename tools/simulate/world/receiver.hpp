#pragma once

#include <span>
#include <string>
#include <vector>

#include "pipeline/beacon/burst.hpp"
#include "tools/simulate/world/beacons.hpp"
#include "tools/simulate/world/path.hpp"

namespace sarlut::simulate {

/// The transmissions that reach one channel, and what a perfect receiver would report of them.
struct RenderedBursts {
  std::vector<BurstWaveform> waveforms;
  std::vector<beacon::Burst> truth;
};

struct Receiver {
  std::shared_ptr<const calibration::Channel> channel;
  Path path;
  double sample_rate_hz = 0.0;
  double cn0_dbhz = 0.0;

  [[nodiscard]] RenderedBursts receive(std::span<const Transmission> transmissions, Random& random) const;
};

}  // namespace sarlut::simulate
