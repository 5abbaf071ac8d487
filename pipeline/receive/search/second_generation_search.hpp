#pragma once

#include <map>
#include <span>
#include <vector>

#include "dsp/spread/receiver.hpp"
#include "pipeline/receive/windows/window.hpp"

namespace sarlut::receive {

/// Tells the second-generation receiver what a channel's link does to a burst. It is the workspace of one
/// thread.
class SecondGenerationSearch {
 public:
  /// The bursts, decoded or not, that start in the part of `samples` that the window owns or within
  /// `border_s` of it.
  [[nodiscard]] std::vector<dsp::spread::DemodulatedBurst> run(const Window& window,
                                                               std::span<const dsp::Sample> samples,
                                                               double border_s);

  /// The burst `known` from another channel, if it starts within `span_s` of the window's first owned sample.
  [[nodiscard]] std::optional<dsp::spread::DemodulatedBurst> seek(const Window& window, double span_s,
                                                                  const dsp::spread::DemodulatedBurst& known);

 private:
  dsp::spread::Receiver& receiver(double rate_hz, double half_width_hz);

  std::map<std::pair<double, double>, dsp::spread::Receiver> receivers_;
  dsp::AlignedVector<dsp::Sample> gathered_;
};

}  // namespace sarlut::receive
