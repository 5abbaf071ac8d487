#pragma once

#include <optional>
#include <vector>

#include "pipeline/beacon/burst.hpp"
#include "pipeline/receive/setup/channel_plan.hpp"

namespace sarlut::receive {

/// Picks the points of a low satellite's downlink curve that go to the engine: one every five seconds, and
/// one on either side of each step, so that even the short stretches of an often retuned radio show a slope.
class CarrierWatch {
 public:
  /// Takes one channel's locks in order, and returns the looks that this one brings.
  [[nodiscard]] std::vector<beacon::Burst> add(const ChannelPlan& plan, const dsp::DownlinkLock& lock);

 private:
  std::optional<beacon::Burst> passed_over_;  ///< The latest lock, if it was not chosen.
  std::optional<UtcTime> chosen_time_;
  bool stepped_ = false;  ///< Since the last chosen one.
};

}  // namespace sarlut::receive
