#pragma once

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

}  // namespace sarlut::graph
