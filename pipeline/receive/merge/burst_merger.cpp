#include "pipeline/receive/merge/burst_merger.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "pipeline/receive/merge/same_message.hpp"

namespace sarlut::receive {
namespace {

/// No beacon sends twice within this time.
constexpr double same_burst_s = 0.05;

/// Radios end their windows at different moments. One that is further behind than that explains has failed.
constexpr double patience_s = 1.0;
/// It can still learn from the others while it is this far behind.
constexpr double recent_s = 4.0;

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

BurstMerger::BurstMerger(const std::vector<ChannelPlan>& plans, const Workers& workers,
                         const Neighbourhood& neighbourhood)
    : neighbourhood_(neighbourhood),
      shared_(plans.size() > 1 || neighbourhood.expected),
      holds_back_(plans.front().look_back == LookBack::in_order),
      combiner_(workers),
      cross_search_(plans, workers, shared_) {
  for (const ChannelPlan& plan : plans) {
    known_until_.push_back(plan.time_of(0));
  }
  expected_until_ = awaited_until_ = all_known_until_ = std::ranges::min(known_until_);
}

void BurstMerger::add(const ChannelPlan& plan, std::vector<PendingBurst> bursts,
                      const std::vector<BandBlock>& blocks, std::optional<std::int64_t> known_until) {
  for (PendingBurst& pending : bursts) {
    add(std::move(pending));
  }
  cross_search_.add(plan, blocks);
  // Short of the maximum, so that adding a margin cannot overflow.
  constexpr auto end_of_time = UtcTime::max() - std::chrono::hours(1);
  known_until_[plan.index] = known_until ? plan.time_of(*known_until) : end_of_time;
  all_known_until_ = std::ranges::min(known_until_);
  follow_neighbours();
}

bool BurstMerger::follow_neighbours() {
  const UtcTime given_up = add_seconds(all_known_until_, -patience_s);
  UtcTime until = all_known_until_;
  for (const BurstMerger* other : neighbourhood_.mergers) {
    until = other->expected_until_.load() > given_up ? std::min(until, other->all_known_until_) : until;
  }
  return std::exchange(awaited_until_, std::max(awaited_until_, until)) < until;
}

Bursts BurstMerger::heard_between(UtcTime from, UtcTime until) const {
  Bursts heard;
  const auto add_from = [&](const std::deque<PendingBurst>& bursts) {
    for (const PendingBurst& other : bursts) {
      if (other.burst.time >= from && other.burst.time <= until) {
        heard.push_back(&other);
      }
    }
  };
  for (auto own = std::ranges::lower_bound(waiting_, from, {}, arrival_time);
       own != waiting_.end() && own->burst.time <= until; ++own) {
    heard.push_back(&*own);
  }
  for (const BurstMerger* other : neighbourhood_.mergers) {
    if (other != this) {
      add_from(other->waiting_);
      add_from(other->recent_);
    }
  }
  std::ranges::stable_sort(heard, {}, [](const PendingBurst* one) { return one->burst.time; });
  return heard;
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
  return add_seconds(awaited_until_, -2.0 * same_burst_s - (shared_ ? path_difference_s : 0.0));
}

UtcTime BurstMerger::released_until() const {
  // A second look times a burst anew, which may move it past its neighbour.
  constexpr double greatest_retiming_s = 0.1;
  const UtcTime held_from =
      (holds_back_ ? second_look_.earliest_undecoded() : std::nullopt).value_or(UtcTime::max());
  return add_seconds(std::min(settled_until(), held_from), -greatest_retiming_s);
}

std::uint64_t BurstMerger::memory() const {
  Fingerprint fingerprint;
  for (const UtcTime time : known_until_) {
    fingerprint.add(time);
  }
  for (const PendingBurst& held : settled_) {
    fingerprint.add(held.burst.time);
    fingerprint.add(held.burst.message);
  }
  second_look_.describe(settled_until(), fingerprint);
  combiner_.describe(settled_until(), fingerprint);
  return fingerprint.value();
}

void BurstMerger::keep_settled(PendingBurst pending) {
  const auto place = std::ranges::upper_bound(settled_, pending.burst.time, {}, arrival_time);
  settled_.insert(place, std::move(pending));
}

void BurstMerger::look_back(const PendingBurst& decoded, Counters& counters) {
  for (PendingBurst& found : second_look_.look_back(decoded)) {
    found.burst.late = !holds_back_;
    ++counters.second_look_bursts;
    // A station's counters must never fall.
    counters.undecoded_bursts -= holds_back_ ? 1 : 0;
    keep_settled(std::move(found));
  }
}

void BurstMerger::settle(PendingBurst pending, Counters& counters) {
  second_look_.forget(pending.burst.time);
  const bool doubtful = pending.first_evidence && pending.is_doubtful();
  const Bursts others = doubtful || !pending.burst.complete
                            ? heard_between(add_seconds(pending.burst.time, -path_difference_s),
                                            add_seconds(pending.burst.time, path_difference_s))
                            : Bursts();
  if (doubtful) {
    second_look_.doubt(pending, others);
  }
  // A message that other bursts helped to decode must not vouch for those very bursts.
  const bool decoded_alone = pending.frame && pending.burst.complete;
  if (!pending.burst.complete) {
    counters.second_look_bursts += second_look_.improve(pending, others) ? 1 : 0;
    counters.combined_bursts += !pending.burst.complete && combiner_.improve(pending, others) ? 1 : 0;
  }
  const auto is_repeated = [&](const PendingBurst& other) {
    return other.decoded() && is_same_burst(pending, other);
  };
  const auto near =
      std::ranges::lower_bound(settled_, add_seconds(pending.burst.time, -same_burst_s), {}, arrival_time);
  if (pending.decoded() && std::any_of(near, settled_.end(), is_repeated)) {
    return;
  }
  counters.undecoded_bursts += pending.decoded() ? 0 : 1;
  if (decoded_alone) {
    look_back(pending, counters);
  }
  second_look_.remember(pending);
  if (neighbourhood_.expected) {
    recent_.push_back(pending);
  }
  // While it is held back, only a burst that may be reported as invalid needs its samples.
  if (pending.decoded() || !calibration::is_low_orbit(pending.map.plan->info.link)) {
    pending.first_evidence.reset();
  }
  keep_settled(std::move(pending));
}

Release BurstMerger::release() {
  Release released;
  const UtcTime sought_until = add_seconds(settled_until(), path_difference_s);
  const Bursts heard = heard_between(add_seconds(cross_search_.sought_until(), -path_difference_s),
                                     add_seconds(sought_until, path_difference_s));
  for (PendingBurst& found : cross_search_.seek(heard, sought_until)) {
    ++released.counters.second_look_bursts;
    add(std::move(found));
  }
  while (!waiting_.empty() && waiting_.front().burst.time < settled_until()) {
    PendingBurst pending = std::move(waiting_.front());
    waiting_.pop_front();
    settle(std::move(pending), released.counters);
  }
  second_look_.forget(settled_until());
  while (!recent_.empty() && seconds_between(recent_.front().burst.time, settled_until()) > recent_s) {
    recent_.pop_front();
  }
  released.until = released_until();
  const auto end = std::ranges::lower_bound(settled_, released.until, {}, arrival_time);
  released.bursts.assign(std::move_iterator(settled_.begin()), std::move_iterator(end));
  settled_.erase(settled_.begin(), end);
  return released;
}

}  // namespace sarlut::receive
