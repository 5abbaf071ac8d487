#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "pipeline/receive/merge/workers.hpp"
#include "pipeline/receive/search/pending_burst.hpp"
#include "pipeline/receive/search/second_generation_search.hpp"
#include "pipeline/receive/windows/window.hpp"

namespace sarlut::receive {

/// Seeks a second-generation burst that one satellite relayed in the samples of those that gave no message,
/// for the sake of its position. It keeps the last few seconds of each channel whose orbit is known. One
/// thread calls it at a time, and it shares the channels out among the workers.
class CrossChannelSearch {
 public:
  CrossChannelSearch(const std::vector<ChannelPlan>& plans, const Workers& workers);

  /// In order of time. Those that it has already are ignored.
  void add(const ChannelPlan& plan, const std::vector<BandBlock>& blocks);

  /// What more is to be found of the transmissions that arrived before `until`. `waiting` holds, in order,
  /// every burst since `path_difference_s` before the last call's `until`.
  [[nodiscard]] std::vector<PendingBurst> seek(const std::deque<PendingBurst>& waiting, UtcTime until);

 private:
  void seek_in_others(const PendingBurst& known, const std::deque<PendingBurst>& waiting,
                      std::vector<PendingBurst>& found);

  const std::vector<ChannelPlan>& plans_;
  std::vector<std::deque<BandBlock>> blocks_;  ///< For each plan.
  UtcTime sought_until_ = UtcTime::min();
  Workers workers_;
  std::vector<SecondGenerationSearch> searches_;  ///< One for each worker.
};

}  // namespace sarlut::receive
