#pragma once

#include <atomic>
#include <deque>
#include <vector>

#include "pipeline/receive/merge/burst_combiner.hpp"
#include "pipeline/receive/merge/cross_channel_search.hpp"
#include "pipeline/receive/merge/second_look.hpp"

namespace sarlut::receive {

class BurstMerger;

/// The mergers of recordings that are received at once, such as a station's radios. One thread at a time may
/// use any of them.
struct Neighbourhood {
  bool expected = false;  ///< Whether there may ever be more than one.
  std::vector<const BurstMerger*> mergers;
};

/// What a merger lets go at one time.
struct Release {
  std::vector<PendingBurst> bursts;  ///< That nothing still to come can precede or improve, decoded or not.
  UtcTime until;                     ///< Every burst before this time has now been released.
  std::uint64_t memory = 0;          ///< See `BurstMerger::memory`. Zero unless checkpoints are asked for.
  Counters counters;
  double seconds = 0.0;  ///< That it took.
};

/// Puts the bursts of one recording's channels into one order of time, each burst once. What its neighbours
/// heard helps it just as its own channels do.
class BurstMerger {
 public:
  /// `neighbourhood` may hold this one too. It must outlive it.
  BurstMerger(const std::vector<ChannelPlan>& plans, const Workers& workers,
              const Neighbourhood& neighbourhood);

  /// Takes the bursts, and the samples in which to seek what other channels heard. `known_until` is the band
  /// sample before which the channel has now been decoded; empty at its end.
  void add(const ChannelPlan& plan, std::vector<PendingBurst> bursts, const std::vector<BandBlock>& blocks,
           std::optional<std::int64_t> known_until);
  /// Samples up to this time are being decoded, so it is worth waiting for. Any thread may call this.
  void expect(UtcTime until) { expected_until_ = until; }
  /// Takes note of how far the neighbours have come. Returns whether there is more to release for it.
  bool follow_neighbours();

  Release release();
  /// Every burst before this time has been released.
  [[nodiscard]] UtcTime released_until() const;
  /// A digest of all that earlier bursts can still contribute to later ones.
  [[nodiscard]] std::uint64_t memory() const;

 private:
  /// Every burst before this time has had its second look.
  [[nodiscard]] UtcTime settled_until() const;

  /// This one's waiting bursts and the neighbours' recent ones between two times, in order of time.
  [[nodiscard]] Bursts heard_between(UtcTime from, UtcTime until) const;
  void add(PendingBurst pending);
  void keep_settled(PendingBurst pending);
  void look_back(const PendingBurst& decoded, Counters& counters);
  void settle(PendingBurst pending, Counters& counters);

  const Neighbourhood& neighbourhood_;
  bool shared_;      ///< Whether a transmission may come through more than one channel.
  bool holds_back_;  ///< Bursts wait for earlier ones that may yet be decoded.
  std::vector<UtcTime> known_until_;
  UtcTime all_known_until_;  ///< The earliest of those.
  UtcTime awaited_until_;    ///< The same, with the neighbours that are worth waiting for.
  std::atomic<UtcTime> expected_until_;
  std::deque<PendingBurst> recent_;   ///< Settled ones, for neighbours that are behind. Roughly in order.
  std::deque<PendingBurst> waiting_;  ///< In order of time.
  std::deque<PendingBurst> settled_;  ///< Likewise.
  SecondLook second_look_;
  BurstCombiner combiner_;
  CrossChannelSearch cross_search_;
};

}  // namespace sarlut::receive
