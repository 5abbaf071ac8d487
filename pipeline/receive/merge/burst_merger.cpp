#include "pipeline/receive/merge/burst_merger.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "pipeline/receive/merge/same_message.hpp"

namespace sarlut::receive {
namespace {

/// No beacon sends twice within this time.
constexpr double same_burst_s = 0.05;

/// One burst may be found twice: by two windows, by two audio filters, or as a receiver's mirror image.
bool is_same_burst(const PendingBurst& one, const PendingBurst& other) {
  if (one.map.plan != other.map.plan || one.burst.generation != other.burst.generation ||
      std::abs(seconds_between(one.burst.time, other.burst.time)) > same_burst_s) {
    return false;
  }
  return one.decoded() && other.decoded() ? one.burst.hex_id == other.burst.hex_id
                                          : std::abs(one.band_hz - other.band_hz) < 3.0;
}

auto merit(const PendingBurst& pending) {
  const beacon::Burst& burst = pending.burst;
  return std::tuple(pending.decoded(), burst.complete, burst.cn0_dbhz, -burst.corrected_bits);
}

UtcTime arrival_time(const PendingBurst& pending) { return pending.burst.time; }

}  // namespace

BurstMerger::BurstMerger(const std::vector<ChannelPlan>& plans, const Workers& workers)
    : cross_search_(plans, workers) {
  for (const ChannelPlan& plan : plans) {
    known_until_.push_back(plan.time_of(0));
  }
}

void BurstMerger::add(PendingBurst pending) {
  const auto from =
      std::ranges::lower_bound(waiting_, add_seconds(pending.burst.time, -same_burst_s), {}, arrival_time);
  const auto same = std::find_if(from, waiting_.end(),
                                 [&](const PendingBurst& other) { return is_same_burst(pending, other); });
  if (same != waiting_.end()) {
    if (merit(*same) >= merit(pending)) {
      return;
    }
    waiting_.erase(same);
  }
  const auto place = std::ranges::upper_bound(waiting_, pending.burst.time, {}, arrival_time);
  waiting_.insert(place, std::move(pending));
}

UtcTime BurstMerger::settled_until() const {
  const double wait_s = 2.0 * same_burst_s + (known_until_.size() > 1 ? path_difference_s : 0.0);
  return add_seconds(std::ranges::min(known_until_), -wait_s);
}

UtcTime BurstMerger::released_until() const {
  // A second look times a burst anew, which may move it past its neighbour.
  constexpr double greatest_retiming_s = 0.1;
  return add_seconds(settled_until(), -greatest_retiming_s);
}

std::uint64_t BurstMerger::memory() const {
  Fingerprint fingerprint;
  for (const UtcTime time : known_until_) {
    fingerprint.add(time);
  }
  second_look_.describe(settled_until(), fingerprint);
  combiner_.describe(settled_until(), fingerprint);
  return fingerprint.value();
}

std::vector<PendingBurst> BurstMerger::release(Counters& counters) {
  for (PendingBurst& found : cross_search_.seek(waiting_, add_seconds(settled_until(), path_difference_s))) {
    ++counters.second_look_bursts;
    add(std::move(found));
  }
  while (!waiting_.empty() && waiting_.front().burst.time < settled_until()) {
    PendingBurst pending = std::move(waiting_.front());
    waiting_.pop_front();
    if (!pending.burst.complete && second_look_.improve(pending, waiting_)) {
      ++counters.second_look_bursts;
    }
    if (!pending.burst.complete && combiner_.improve(pending, waiting_)) {
      ++counters.combined_bursts;
    }
    if (!pending.decoded()) {
      ++counters.undecoded_bursts;
      settled_.push_back(std::move(pending));
    } else if (std::ranges::none_of(settled_, [&](const PendingBurst& other) {
                 return other.decoded() && is_same_burst(pending, other);
               })) {
      second_look_.remember(pending);
      settled_.push_back(std::move(pending));
    }
  }
  std::ranges::stable_sort(settled_, {}, arrival_time);
  const auto end = std::ranges::lower_bound(settled_, released_until(), {}, arrival_time);
  std::vector<PendingBurst> released(std::move_iterator(settled_.begin()), std::move_iterator(end));
  settled_.erase(settled_.begin(), end);
  return released;
}

}  // namespace sarlut::receive
