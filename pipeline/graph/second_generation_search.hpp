#pragma once

#include <map>
#include <span>
#include <vector>

#include "dsp/spread/receiver.hpp"
#include "pipeline/graph/window.hpp"

namespace sarlut::graph {

/// Tells the second-generation receiver what a channel's link does to a burst. It is the workspace of one
/// thread, for channels of one band rate.
class SecondGenerationSearch {
 public:
  /// The bursts, decoded or not, that start in the part of `samples` that the window owns or within
  /// `border_s` of it.
  [[nodiscard]] std::vector<dsp::spread::Burst> run(const Window& window,
                                                    std::span<const dsp::Sample> samples, double border_s);

 private:
  std::map<double, dsp::spread::Receiver> receivers_;  ///< By the width of their search.
};

}  // namespace sarlut::graph
