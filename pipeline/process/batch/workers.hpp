#pragma once

#include "pipeline/process/batch/cluster.hpp"
#include "pipeline/process/batch/coordinator.hpp"

namespace sarlut::batch {

/// Receives parts in this process until the coordinator is closed.
void work_here(Coordinator& coordinator, Method method);

/// On rank 0: gives each other rank a part whenever it is free, until the coordinator is closed. Then it
/// dismisses them, unless `abandon` is true by then, in which case some may still be at work.
void serve_ranks(Coordinator& coordinator, Cluster& cluster, const std::atomic<bool>& abandon);

/// On the other ranks: receives the parts that rank 0 sends, until it is dismissed.
void work_for_rank_0(Cluster& cluster, const Method& method);

}  // namespace sarlut::batch
