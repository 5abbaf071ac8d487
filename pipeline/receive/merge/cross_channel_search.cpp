#include "pipeline/receive/merge/cross_channel_search.hpp"

#include <algorithm>
#include <cmath>

#include "calibration/earth/light_time.hpp"
#include "pipeline/receive/merge/same_message.hpp"

namespace sarlut::receive {
namespace {

/// A position from this many satellites gains little from one more that is weak.
constexpr std::size_t enough_channels = 8;
/// For the repeaters' delays, the channels' clocks and a beacon's height.
constexpr double delay_margin_s = 2e-3;
/// A burst from a worse clock would be of little use to a position.
constexpr double greatest_clock_margin_s = 0.02;
/// A channel keeps a window and its margins, also while another channel's gap holds the bursts back.
constexpr double longest_kept_s = 20.0;
/// Either side of a burst's start: the burst, and those that overlap it.
constexpr double needed_s = 2.0;

/// The time from a beacon to the station through one satellite: from beneath it, and from its horizon.
struct PathDelays {
  double least_s = 0.0;
  double most_s = 0.0;
};

/// A phase-modulated downlink is left out, since its frequencies are placed by the lock on its carrier.
bool has_known_path(const ChannelPlan& plan) {
  return plan.second_generation && plan.orbits && plan.channel->station && plan.info.norad_id &&
         plan.info.start_time &&
         (plan.info.link == calibration::Link::meo || plan.info.link == calibration::Link::geo) &&
         plan.zero_hz != calibration::band_center_hz;
}

std::optional<PathDelays> path_delays(const ChannelPlan& plan, UtcTime time) {
  try {
    if (const auto orbit = has_known_path(plan) ? plan.orbits->orbit(*plan.info.norad_id, time) : nullptr) {
      const calibration::Vector3 satellite_m = orbit->position_m(time);
      const double down_m = (satellite_m - calibration::to_earth_fixed(*plan.channel->station)).norm();
      const double height_m = satellite_m.norm() - calibration::earth_mean_radius_m;
      const double horizon_m = std::sqrt(height_m * (height_m + 2 * calibration::earth_mean_radius_m));
      return PathDelays{(down_m + height_m) / calibration::light_speed_m_per_s,
                        (down_m + horizon_m) / calibration::light_speed_m_per_s};
    }
  } catch (const calibration::OrbitError&) {
    // Without an orbit the channel could add nothing to a position.
  }
  return std::nullopt;
}

std::optional<PendingBurst> seek_in_channel(const PendingBurst& known, const ChannelPlan& plan,
                                            const std::deque<BandBlock>& blocks,
                                            SecondGenerationSearch& search) {
  const auto there = path_delays(*known.map.plan, known.burst.time);
  const auto here = path_delays(plan, known.burst.time);
  if (!there || !here) {
    return std::nullopt;
  }
  // The channels of one recording share their clock's error, and two radios need not.
  const calibration::Channel& other = *known.burst.channel;
  const double clocks_s =
      other.input == plan.channel->input ? 0.0 : std::hypot(other.start_sigma_s, plan.channel->start_sigma_s);
  const double margin_s = delay_margin_s + std::min(3 * clocks_s, greatest_clock_margin_s);
  const auto start_s = [&](double later_s) {
    constexpr double most_s = path_difference_s - delay_margin_s;
    return seconds_between(plan.time_of(0), known.burst.time) + std::clamp(later_s, -most_s, most_s);
  };
  const double first_s = start_s(here->least_s - there->most_s - margin_s);
  const double last_s = start_s(here->most_s - there->least_s + margin_s);

  std::vector<BandBlock> near;
  std::ranges::copy_if(blocks, std::back_inserter(near), [&](const BandBlock& block) {
    return block.end > (first_s - needed_s) * plan.band_rate_hz &&
           block.first < (last_s + needed_s) * plan.band_rate_hz;
  });
  if (near.empty()) {
    return std::nullopt;
  }
  auto found = search.seek(plan, near, first_s, last_s, *known.second_evidence);
  return found ? std::optional(PendingBurst::of({&plan}, *found)) : std::nullopt;
}

}  // namespace

CrossChannelSearch::CrossChannelSearch(const std::vector<ChannelPlan>& plans, const Workers& workers,
                                       bool shared)
    : shared_(shared),
      plans_(plans),
      blocks_(plans.size()),
      sought_until_(plans.front().time_of(0)),
      workers_(workers) {
  for (const ChannelPlan& plan : plans) {
    sought_until_ = std::min(sought_until_, add_seconds(plan.time_of(0), -1.0));
  }
}

void CrossChannelSearch::add(const ChannelPlan& plan, const std::vector<BandBlock>& blocks) {
  if (!shared_ || !has_known_path(plan)) {
    return;
  }
  std::deque<BandBlock>& kept = blocks_[plan.index];
  for (const BandBlock& block : blocks) {
    if (kept.empty() || block.first >= kept.back().end) {
      kept.push_back(block);
    }
  }
  while (!kept.empty() && kept.back().end - kept.front().end > longest_kept_s * plan.band_rate_hz) {
    kept.pop_front();
  }
}

std::vector<PendingBurst> CrossChannelSearch::seek(const Bursts& heard, UtcTime until) {
  std::vector<PendingBurst> found;
  for (const PendingBurst* known : heard) {
    if (known->second_evidence && known->decoded() && known->burst.time >= sought_until_ &&
        known->burst.time < until) {
      seek_in_others(*known, heard, found);
    }
  }
  sought_until_ = std::max(sought_until_, until);
  for (const ChannelPlan& plan : plans_) {
    std::deque<BandBlock>& kept = blocks_[plan.index];
    while (!kept.empty() && add_seconds(plan.time_of(kept.front().end), needed_s) < until) {
      kept.pop_front();
    }
  }
  return found;
}

void CrossChannelSearch::seek_in_others(const PendingBurst& known, const Bursts& heard,
                                        std::vector<PendingBurst>& found) {
  Bursts copies;
  std::ranges::copy_if(heard, std::back_inserter(copies), [&known](const PendingBurst* other) {
    return other->burst.message == known.burst.message && has_known_path(*other->map.plan) &&
           std::abs(seconds_between(known.burst.time, other->burst.time)) < path_difference_s;
  });
  // The first to arrive stands for the transmission.
  if (copies.empty() || copies.front() != &known || copies.size() >= enough_channels) {
    return;
  }
  std::vector<std::optional<PendingBurst>> results(plans_.size());
  workers_.run(plans_.size(), [&](std::size_t index) {
    const ChannelPlan& plan = plans_[index];
    if (std::ranges::none_of(copies, [&plan](const PendingBurst* one) { return one->map.plan == &plan; })) {
      results[index] = seek_in_channel(known, plan, blocks_[index], workers_.search());
    }
  });
  for (std::optional<PendingBurst>& result : results) {
    if (result) {
      found.push_back(std::move(*result));
    }
  }
}

}  // namespace sarlut::receive
