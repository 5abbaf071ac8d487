#pragma once

#include <memory>
#include <vector>

#include "drivers/recording/source/recording.hpp"
#include "pipeline/event/event.hpp"
#include "pipeline/receive/setup/settings.hpp"

namespace sarlut::graph {

[[nodiscard]] int threads_in_use(const receive::Settings& settings);
/// Empty where TBB cannot tell.
[[nodiscard]] std::vector<int> numa_nodes();

/// Runs a recording through the flow graph, on the calling thread and TBB's workers. The bursts depend on
/// the samples alone, not on the number of threads. Several calls may run at once.
///
/// `sink` gets each channel, then bursts in order of time across the channels, progress, and warnings without
/// the file's name. It is called one at a time, on any of the graph's threads; an exception from it ends the
/// run and comes out of this call.
///
/// What precedes any damage to the recording is decoded, and the report tells of the damage.
[[nodiscard]] receive::Report receive(drivers::Recording& recording, const receive::Settings& settings,
                                      const EventSink& sink);

/// One flow graph for live sources that come and go, such as a station's radios. A burst that one of them
/// decodes helps the others, and one that fails or falls behind holds them up for a second at most.
class LiveGraph {
 public:
  /// It takes the threads and the NUMA node from `settings`. Bursts wait a little longer if it is
  /// `for_several`.
  LiveGraph(const receive::Settings& settings, bool for_several);
  LiveGraph(const LiveGraph&) = delete;
  LiveGraph& operator=(const LiveGraph&) = delete;
  ~LiveGraph();

  /// Like the function `receive`, but the calling thread only reads and downconverts. Calls may run at once.
  [[nodiscard]] receive::Report receive(drivers::Recording& recording, const receive::Settings& settings,
                                        const EventSink& sink);

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace sarlut::graph
