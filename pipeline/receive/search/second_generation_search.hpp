#pragma once

#include <map>
#include <span>
#include <vector>

#include "dsp/spread/receiver.hpp"
#include "pipeline/receive/windows/pool.hpp"
#include "pipeline/receive/windows/window.hpp"

namespace sarlut::receive {

/// Tells the second-generation receiver what a channel's link does to a burst. It is the workspace of one
/// thread.
class SecondGenerationSearch {
 public:
  /// The bursts, decoded or not, that the window owns. `strong` gets the samples of those that are worth
  /// taking out before another search.
  [[nodiscard]] std::vector<dsp::spread::DemodulatedBurst> run(const Window& window,
                                                               const Pool<dsp::spread::ChipTile>& pool,
                                                               std::vector<dsp::SampleStretch>* strong);

  /// The burst `known` from another channel, if it starts between these times from the channel's start.
  [[nodiscard]] std::optional<dsp::spread::DemodulatedBurst> seek(const ChannelPlan& plan,
                                                                  std::span<const BandBlock> blocks,
                                                                  double first_s, double last_s,
                                                                  const dsp::spread::DemodulatedBurst& known);

 private:
  dsp::spread::Receiver& receiver(double rate_hz, double half_width_hz);

  std::map<std::pair<double, double>, dsp::spread::Receiver> receivers_;
};

}  // namespace sarlut::receive
