#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "pipeline/receive/merge/workers.hpp"
#include "pipeline/receive/search/pending_burst.hpp"
#include "pipeline/receive/windows/window.hpp"

namespace sarlut::receive {

/// Seeks a second-generation burst that one satellite relayed in the samples of those that gave no message,
/// for the sake of its position. It keeps the last few seconds of each channel whose orbit is known. One
/// thread calls it at a time, and it shares the channels out among the workers.
class CrossChannelSearch {
 public:
  /// It keeps nothing unless transmissions are `shared` with other channels.
  CrossChannelSearch(const std::vector<ChannelPlan>& plans, const Workers& workers, bool shared);

  /// In order of time. Those that it has already are ignored.
  void add(const ChannelPlan& plan, const std::vector<BandBlock>& blocks);

  /// What more is to be found of the transmissions that arrived from `sought_until()` up to `until`. `heard`
  /// holds, in order, every burst within `path_difference_s` of those times.
  [[nodiscard]] std::vector<PendingBurst> seek(const Bursts& heard, UtcTime until);
  [[nodiscard]] UtcTime sought_until() const { return sought_until_; }

 private:
  void seek_in_others(const PendingBurst& known, const Bursts& heard, std::vector<PendingBurst>& found);

  bool shared_;
  const std::vector<ChannelPlan>& plans_;
  std::vector<std::deque<BandBlock>> blocks_;  ///< For each plan.
  UtcTime sought_until_;
  const Workers& workers_;
};

}  // namespace sarlut::receive
