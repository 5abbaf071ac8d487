#include "pipeline/alerts/meo/channel_bank.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "calibration/base/statistics.hpp"

namespace sarlut::alerts {
namespace {

std::vector<calibration::ToaFoa> arrivals_of(const std::vector<Packet*>& packets,
                                             const std::vector<calibration::ToaFoa>& further) {
  std::vector<calibration::ToaFoa> arrivals;
  for (const Packet* packet : packets) {
    arrivals.push_back(*packet->arrival);
  }
  arrivals.insert(arrivals.end(), further.begin(), further.end());
  return arrivals;
}

/// Where most channels disagree with one beacon, it is the beacon's listed place that is in doubt. In a
/// network the stations are counted instead, so that a faulty one with many channels cannot outvote the rest.
bool have_most_jumped(const std::vector<Packet*>& packets,
                      const std::vector<calibration::RangeAndFrequency>& jumps) {
  std::set<std::optional<Site>> stations;
  std::set<std::optional<Site>> jumped_stations;
  std::size_t jumped_channels = 0;
  for (std::size_t index = 0; index < packets.size(); ++index) {
    stations.insert(packets[index]->burst.channel->station);
    if (!jumps[index].isZero()) {
      jumped_stations.insert(packets[index]->burst.channel->station);
      ++jumped_channels;
    }
  }
  const bool by_station = stations.size() >= 3;
  const std::size_t jumped = by_station ? jumped_stations.size() : jumped_channels;
  return jumped >= 2 && 2 * jumped >= (by_station ? stations.size() : packets.size());
}

}  // namespace

void ChannelBank::add_channel(const std::shared_ptr<const Channel>& channel) {
  for (auto& [key, entry] : channels_) {
    entry.replaced = entry.replaced ||
                     (entry.meo_channel.channel().is_same_receiver(*channel) && !channel->awaits_other_files);
  }
  if (channel->link == calibration::Link::meo) {
    Entry& entry = channels_.try_emplace(meo_channel_key(*channel), Entry{{context_, channel}}).first->second;
    entry.meo_channel.continue_as(channel);
    entry.replaced = false;
  }
}

Packet ChannelBank::packet_of(beacon::Burst burst) {
  if (burst.channel->link != calibration::Link::meo) {
    return {std::move(burst)};
  }
  auto entry = channels_.find(meo_channel_key(*burst.channel));
  if (entry == channels_.end()) {
    // Nothing but its bursts tells that another station's antenna has moved on.
    add_channel(burst.channel);
    entry = channels_.find(meo_channel_key(*burst.channel));
  }
  entry->second.replaced = false;
  MeoChannel& meo_channel = entry->second.meo_channel;
  meo_channel.continue_as(burst.channel);
  auto arrival = meo_channel.reduce(burst);
  return {std::move(burst), std::move(arrival)};
}

const MeoChannel* ChannelBank::channel_of(const Packet& packet) const {
  const auto found = channels_.find(meo_channel_key(*packet.burst.channel));
  return packet.arrival && found != channels_.end() ? &found->second.meo_channel : nullptr;
}

MeoChannel* ChannelBank::channel_of(const Packet& packet) {
  return const_cast<MeoChannel*>(std::as_const(*this).channel_of(packet));
}

bool ChannelBank::may_use(const Packet& packet) const {
  const MeoChannel* meo_channel = channel_of(packet);
  return meo_channel != nullptr && meo_channel->may_use(*packet.arrival);
}

bool ChannelBank::is_calibrated(const Packet& packet) const {
  return may_use(packet) && context_.filter.updates(packet.arrival->calibration_id) > 0;
}

std::optional<UtcTime> ChannelBank::calibration_due(const MeoTransmission& transmission) const {
  constexpr std::chrono::seconds longest_period{60};
  constexpr int enough = 5;
  std::optional<UtcTime> due;
  int calibrated = 0;
  int usable = 0;
  for (const Packet& packet : transmission.packets) {
    usable += may_use(packet) ? 1 : 0;
    if (is_calibrated(packet)) {
      ++calibrated;
    } else if (may_use(packet)) {
      due = std::max(due.value_or(UtcTime::min()), channel_of(packet)->first_heard() + longest_period);
    }
  }
  return usable >= 2 && calibrated < std::min(enough, usable - usable / 4) ? due : std::nullopt;
}

std::optional<int> ChannelBank::contradictions_less_agreements(UtcTime now) const {
  int against = 0;
  int supporting = 0;
  for (const auto& [hex_id, record] : references_) {
    if (std::chrono::abs(now - record.last_heard) < std::chrono::minutes(3)) {
      against += record.contradictions >= 2 ? 1 : 0;
      supporting += record.contradictions == 0 ? 1 : 0;
    }
  }
  return against > 0 ? std::optional(against - supporting) : std::nullopt;
}

bool ChannelBank::is_contested(UtcTime now) const {
  return contradictions_less_agreements(now).value_or(-1) >= 0;
}

double ChannelBank::usual_scatter_hz() const {
  std::vector<double> scatters;
  for (const auto& entry : channels_) {
    if (const auto scatter_hz = entry.second.meo_channel.scatter_hz()) {
      scatters.push_back(*scatter_hz);
    }
  }
  return scatters.empty() ? 0.0 : median(scatters);
}

/// A late copy says nothing without some that came in time, as the time of sending is unknown. Those have
/// been used once already, so they count for little.
std::vector<calibration::ToaFoa> ChannelBank::witnesses_of(const MeoTransmission& transmission) const {
  constexpr std::size_t enough = 3;
  std::vector<calibration::ToaFoa> witnesses;
  for (const Packet& packet : transmission.packets) {
    if (packet.weighed && !packet.rejected && witnesses.size() < enough && is_calibrated(packet)) {
      calibration::ToaFoa& arrival = witnesses.emplace_back(*packet.arrival);
      const calibration::RangeAndFrequency fading =
          context_.filter.ways().fading_variance(arrival.generation);
      arrival.sigma = (3.0 * arrival.sigma.cwiseAbs2() + 2.0 * fading).cwiseSqrt();
    }
  }
  return witnesses;
}

ChannelBank::Belief ChannelBank::weigh_reference(const beacon::Burst& burst, bool contradicts) {
  ReferenceRecord& record = references_[burst.hex_id];
  record = {burst.time, contradicts ? record.contradictions + 1 : 0};
  if (record.contradictions < 2) {
    return contradicts ? Belief::calibration : Belief::both;
  }
  if (contradictions_less_agreements(burst.time) > 0) {
    references_ = {{burst.hex_id, {burst.time}}};
    return Belief::beacon;
  }
  context_.shared.complain(
      *burst.channel, "reference " + burst.hex_id,
      fmt::format("reference beacon {} disagrees with the others and is not used; check its place",
                  burst.hex_id));
  return Belief::calibration;
}

void ChannelBank::calibrate(MeoTransmission& transmission, const calibration::ReferenceBeacon& reference) {
  const calibration::ChannelFilter::Reference source{
      {calibration::to_earth_fixed(reference.site), calibration::Vector3::Zero(),
       context_.vertical_tecu(reference.site, transmission.first().time)},
      reference.frequency_hz};
  std::vector<Packet*> settled;
  std::vector<Packet*> accepted;
  for (Packet& packet : transmission.packets) {
    if (const MeoChannel* meo_channel = channel_of(packet);
        meo_channel != nullptr && meo_channel->is_current(*packet.arrival) && !packet.weighed) {
      (meo_channel->is_calibrated() ? settled : accepted).push_back(&packet);
    }
  }
  const std::vector<calibration::ToaFoa> witnesses = witnesses_of(transmission);
  const std::vector<calibration::RangeAndFrequency> jumps =
      context_.filter.jumps(arrivals_of(settled, witnesses), source);
  const Belief belief = witnesses.empty()
                            ? weigh_reference(transmission.first(), have_most_jumped(settled, jumps))
                            : Belief::both;
  if (belief == Belief::calibration) {
    return;
  }

  for (std::size_t index = 0; index < settled.size(); ++index) {
    Packet& packet = *settled[index];
    MeoChannel& meo_channel = *channel_of(packet);
    if (belief == Belief::beacon) {
      packet.arrival->calibration_id = meo_channel.restart(meo_channel.configured_errors(), {});
    }
    if (belief == Belief::beacon || meo_channel.judge_reference(*packet.arrival, jumps[index])) {
      accepted.push_back(&packet);
    } else {
      packet.weighed = packet.rejected = true;
    }
  }
  // One channel alone says nothing of its delay, as the time of sending is unknown.
  if (accepted.empty() || accepted.size() + witnesses.size() < 2) {
    return;
  }
  context_.filter.update(arrivals_of(accepted, witnesses), source);
  const double usual_hz = usual_scatter_hz();
  for (Packet* packet : accepted) {
    packet->weighed = true;
    channel_of(*packet)->note_calibration(*packet->arrival, usual_hz);
  }
}

void ChannelBank::note_timing(const Packet& packet, bool coincides) {
  if (MeoChannel* meo_channel = channel_of(packet)) {
    meo_channel->note_timing(coincides);
  }
}

void ChannelBank::note_outlier(const Packet& packet, const calibration::RangeAndFrequency& size) {
  if (MeoChannel* meo_channel = channel_of(packet);
      meo_channel != nullptr && meo_channel->is_current(*packet.arrival)) {
    meo_channel->note_outlier(size, packet.burst.hex_id);
  }
}

void ChannelBank::note_place(const MeoTransmission& transmission, const Site& place) {
  const UtcTime time = transmission.first().time;
  for (auto& [key, entry] : channels_) {
    if (!entry.replaced && entry.meo_channel.last_heard() < time) {
      entry.meo_channel.note_missed(place, time);
    }
  }
}

void ChannelBank::close_those(const std::function<bool(const Entry&)>& is_over) {
  for (auto entry = channels_.begin(); entry != channels_.end();) {
    const bool over = is_over(entry->second);
    if (over) {
      entry->second.meo_channel.close_calibrations();
    }
    entry = over && entry->second.replaced ? channels_.erase(entry) : std::next(entry);
  }
}

void ChannelBank::expire(UtcTime now) {
  close_those([now](const Entry& entry) {
    return now - entry.meo_channel.last_heard() > std::chrono::minutes(entry.replaced ? 30 : 360);
  });
}

void ChannelBank::go_back_to(UtcTime now) {
  close_those(
      [now](const Entry& entry) { return entry.meo_channel.last_heard() > now + std::chrono::seconds(10); });
}

std::vector<MeoChannelStatus> ChannelBank::status(UtcTime now) const {
  std::vector<MeoChannelStatus> channels;
  for (const auto& [key, entry] : channels_) {
    if (!entry.replaced) {
      channels.push_back(entry.meo_channel.status(now));
    }
  }
  return channels;
}

}  // namespace sarlut::alerts
