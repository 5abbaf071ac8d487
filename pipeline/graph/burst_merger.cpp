#include "pipeline/graph/burst_merger.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace sarlut::graph {
namespace {

using calibration::seconds_between;

/// No beacon sends twice within this time.
constexpr double same_burst_s = 0.05;

/// From two windows or two filters, or a receiver's image of the burst.
bool is_same_burst(const Reception& one, const Reception& other) {
  if (one.placement.plan != other.placement.plan || one.burst.generation != other.burst.generation ||
      std::abs(seconds_between(one.burst.time, other.burst.time)) > same_burst_s) {
    return false;
  }
  return one.decoded() && other.decoded() ? one.burst.hex_id == other.burst.hex_id
                                          : std::abs(one.band_hz - other.band_hz) < 3.0;
}

auto merit(const Reception& reception) {
  const beacon::Burst& burst = reception.burst;
  return std::tuple(reception.decoded(), burst.complete, burst.cn0_dbhz, -burst.corrected_bits);
}

calibration::UtcTime time_of_reception(const Reception& reception) { return reception.burst.time; }

}  // namespace

BurstMerger::BurstMerger(const std::vector<ChannelPlan>& plans) {
  for (const ChannelPlan& plan : plans) {
    known_until_.push_back(plan.time_of(0));
  }
}

void BurstMerger::add(Reception reception) {
  const auto from = std::ranges::lower_bound(
      waiting_, calibration::add_seconds(reception.burst.time, -same_burst_s), {}, time_of_reception);
  const auto same = std::find_if(from, waiting_.end(),
                                 [&](const Reception& other) { return is_same_burst(reception, other); });
  if (same != waiting_.end()) {
    if (merit(*same) >= merit(reception)) {
      return;
    }
    waiting_.erase(same);
  }
  const auto place = std::ranges::upper_bound(waiting_, reception.burst.time, {}, time_of_reception);
  waiting_.insert(place, std::move(reception));
}

calibration::UtcTime BurstMerger::released_until() const {
  const double wait_s = 2.0 * same_burst_s + (known_until_.size() > 1 ? SecondLook::path_difference_s : 0.0);
  return calibration::add_seconds(std::ranges::min(known_until_), -wait_s);
}

std::vector<Reception> BurstMerger::release(Counters& counters) {
  const calibration::UtcTime until = released_until();
  std::vector<Reception> released;
  while (!waiting_.empty() && waiting_.front().burst.time < until) {
    Reception reception = std::move(waiting_.front());
    waiting_.pop_front();
    if (!reception.burst.complete && second_look_.improve(reception, waiting_)) {
      ++counters.second_look_bursts;
    }
    if (reception.decoded()) {
      second_look_.remember(reception);
      released.push_back(std::move(reception));
    } else {
      ++counters.undecoded_bursts;
    }
  }
  // A second look measures anew, which may move a burst past its neighbour.
  std::ranges::stable_sort(released, {}, time_of_reception);
  return released;
}

}  // namespace sarlut::graph
