#include "pipeline/alerts/meo/channel_bank.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace sarlut::alerts {
namespace {}  // namespace

void ChannelBank::add_channel(const std::shared_ptr<const Channel>& channel) {
  for (auto& [key, entry] : feeds_) {
    entry.replaced =
        entry.replaced || (entry.feed.channel().name == channel->name && !channel->awaits_other_files);
  }
  if (channel->link == calibration::Link::meo) {
    Entry& entry = feeds_.try_emplace(feed_key(*channel), Entry{{context_, channel}}).first->second;
    entry.feed.continue_as(channel);
    entry.replaced = false;
  }
}

Packet ChannelBank::packet_of(beacon::Burst burst) {
  if (burst.channel->link != calibration::Link::meo) {
    return {std::move(burst)};
  }
  Feed& feed =
      feeds_.try_emplace(feed_key(*burst.channel), Entry{{context_, burst.channel}}).first->second.feed;
  feed.continue_as(burst.channel);
  auto arrival = feed.reduce(burst);
  return {std::move(burst), std::move(arrival)};
}

const Feed* ChannelBank::feed_of(const Packet& packet) const {
  const auto found = feeds_.find(feed_key(*packet.burst.channel));
  return packet.arrival && found != feeds_.end() ? &found->second.feed : nullptr;
}

Feed* ChannelBank::feed_of(const Packet& packet) {
  return const_cast<Feed*>(std::as_const(*this).feed_of(packet));
}

bool ChannelBank::vouches_for(const Packet& packet) const {
  const Feed* feed = feed_of(packet);
  return feed != nullptr && feed->vouches_for(*packet.arrival);
}

bool ChannelBank::is_calibrated(const Packet& packet) const {
  return vouches_for(packet) && context_.filter.updates(packet.arrival->track) > 0;
}

std::optional<UtcTime> ChannelBank::calibration_due(const MeoTransmission& transmission) const {
  constexpr std::chrono::seconds longest_period{60};
  constexpr int enough = 5;
  std::optional<UtcTime> due;
  int calibrated = 0;
  int usable = 0;
  for (const Packet& packet : transmission.packets) {
    usable += vouches_for(packet) ? 1 : 0;
    if (is_calibrated(packet)) {
      ++calibrated;
    } else if (vouches_for(packet)) {
      due = std::max(due.value_or(UtcTime::min()), feed_of(packet)->first_heard() + longest_period);
    }
  }
  return usable >= 2 && calibrated < std::min(enough, usable - usable / 4) ? due : std::nullopt;
}

std::optional<int> ChannelBank::lead_of_dissent(UtcTime now) const {
  int against = 0;
  int supporting = 0;
  for (const auto& [hex_id, witness] : witnesses_) {
    if (std::chrono::abs(now - witness.last_heard) < std::chrono::minutes(3)) {
      against += witness.contradictions >= 2 ? 1 : 0;
      supporting += witness.contradictions == 0 ? 1 : 0;
    }
  }
  return against > 0 ? std::optional(against - supporting) : std::nullopt;
}

bool ChannelBank::is_contested(UtcTime now) const { return lead_of_dissent(now).value_or(-1) >= 0; }

double ChannelBank::usual_scatter_hz() const {
  std::vector<double> scatters;
  for (const auto& entry : feeds_) {
    if (const auto scatter_hz = entry.second.feed.scatter_hz()) {
      scatters.push_back(*scatter_hz);
    }
  }
  std::ranges::sort(scatters);
  return scatters.empty() ? 0.0 : scatters[scatters.size() / 2];
}

void ChannelBank::calibrate(const MeoTransmission& transmission,
                            const calibration::ReferenceBeacon& reference) {
  const UtcTime time = transmission.first().time;
  const calibration::ChannelFilter::Reference source{
      {calibration::to_earth_fixed(reference.site), calibration::Vector3::Zero(),
       context_.vertical_tecu(reference.site, time)},
      reference.frequency_hz};
  std::vector<calibration::Arrival> settled;
  std::vector<calibration::Arrival> accepted;
  std::map<int, Feed*> owners;
  for (const Packet& packet : transmission.packets) {
    if (Feed* feed = feed_of(packet); feed != nullptr && feed->is_current(*packet.arrival)) {
      (feed->is_calibrated() ? settled : accepted).push_back(*packet.arrival);
      owners[packet.arrival->track] = feed;
    }
  }
  const std::vector<calibration::ArrivalPair> jumps = context_.filter.jumps(settled, source);

  // Where most channels disagree with one beacon, it is the beacon's listed place that is in doubt.
  const auto jumped = std::ranges::count_if(jumps, [](const auto& jump) { return !jump.isZero(); });
  const bool contradicts = jumped >= 2 && 2 * jumped >= std::ssize(settled);
  Witness& witness = witnesses_[transmission.first().hex_id];
  witness = {time, contradicts ? witness.contradictions + 1 : 0};
  const bool overturns = witness.contradictions >= 2 && lead_of_dissent(time) > 0;
  if (witness.contradictions >= 2 && !overturns) {
    context_.complain(
        *transmission.packets.front().burst.channel, "reference " + transmission.first().hex_id,
        fmt::format("reference beacon {} disagrees with the others and is not used; check its place",
                    transmission.first().hex_id));
  }
  if (contradicts && !overturns) {
    return;
  }
  for (std::size_t index = 0; index < settled.size(); ++index) {
    calibration::Arrival& arrival = settled[index];
    Feed& feed = *owners.at(arrival.track);
    if (overturns) {
      arrival.track = feed.restart(feed.configured_errors(), {});
      witnesses_ = {{transmission.first().hex_id, {time}}};
    }
    if (overturns || feed.judge_reference(arrival, jumps[index])) {
      accepted.push_back(arrival);
      owners[arrival.track] = &feed;
    }
  }
  // One channel alone says nothing of its delay, as the time of sending is unknown.
  if (accepted.size() < 2) {
    return;
  }
  context_.filter.update(accepted, source);
  const double usual_hz = usual_scatter_hz();
  for (const calibration::Arrival& arrival : accepted) {
    owners.at(arrival.track)->note_calibration(arrival, usual_hz);
  }
}

void ChannelBank::note_outlier(const Packet& packet, const calibration::ArrivalPair& size) {
  if (Feed* feed = feed_of(packet); feed != nullptr && feed->is_current(*packet.arrival)) {
    feed->note_outlier(size, packet.burst.hex_id);
  }
}

void ChannelBank::note_place(const MeoTransmission& transmission, const Site& place) {
  const UtcTime time = transmission.first().time;
  for (auto& [key, entry] : feeds_) {
    if (!entry.replaced && entry.feed.last_heard() < time) {
      entry.feed.note_missed(place, time);
    }
  }
}

void ChannelBank::expire(UtcTime now) {
  for (auto entry = feeds_.begin(); entry != feeds_.end();) {
    Feed& feed = entry->second.feed;
    const auto idle = now - feed.last_heard();
    const bool over =
        idle > std::chrono::minutes(entry->second.replaced ? 30 : 360) || idle < -std::chrono::seconds(10);
    if (over) {
      feed.close_tracks();
    }
    entry = over && entry->second.replaced ? feeds_.erase(entry) : std::next(entry);
  }
}

std::vector<MeoChannelStatus> ChannelBank::status(UtcTime now) const {
  std::vector<MeoChannelStatus> channels;
  for (const auto& [key, entry] : feeds_) {
    if (!entry.replaced) {
      channels.push_back(entry.feed.status(now));
    }
  }
  return channels;
}

}  // namespace sarlut::alerts
