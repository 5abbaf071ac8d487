#pragma once

#include <deque>
#include <vector>

#include "pipeline/receive/merge/burst_combiner.hpp"
#include "pipeline/receive/merge/cross_channel_search.hpp"
#include "pipeline/receive/merge/second_look.hpp"

namespace sarlut::receive {

/// Puts the bursts of all channels into one order of time, each burst once.
class BurstMerger {
 public:
  BurstMerger(const std::vector<ChannelPlan>& plans, const Workers& workers);

  void add(PendingBurst pending);
  /// Samples in which to seek what other channels heard.
  void add(const ChannelPlan& plan, const std::vector<BandBlock>& blocks) { cross_search_.add(plan, blocks); }
  /// The channel has nothing more to add before `until`.
  void advance(const ChannelPlan& plan, UtcTime until) { known_until_[plan.index] = until; }

  /// The bursts that nothing still to come can precede or improve, decoded or not.
  std::vector<PendingBurst> release(Counters& counters);
  /// Every burst before this time has been released.
  [[nodiscard]] UtcTime released_until() const;
  /// A digest of all that earlier bursts can still contribute to later ones.
  [[nodiscard]] std::uint64_t memory() const;

 private:
  /// Every burst before this time has had its second look.
  [[nodiscard]] UtcTime settled_until() const;

  std::vector<UtcTime> known_until_;
  std::deque<PendingBurst> waiting_;  ///< In order of time.
  std::vector<PendingBurst> settled_;
  SecondLook second_look_;
  BurstCombiner combiner_;
  CrossChannelSearch cross_search_;
};

}  // namespace sarlut::receive
