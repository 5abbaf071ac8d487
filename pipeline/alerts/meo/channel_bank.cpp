#include "pipeline/alerts/meo/channel_bank.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "calibration/base/statistics.hpp"

namespace sarlut::alerts {
namespace {}  // namespace

void ChannelBank::add_channel(const std::shared_ptr<const Channel>& channel) {
  for (auto& [key, entry] : channels_) {
    entry.replaced =
        entry.replaced || (entry.meo_channel.channel().name == channel->name && !channel->awaits_other_files);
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
  MeoChannel& meo_channel =
      channels_.try_emplace(meo_channel_key(*burst.channel), Entry{{context_, burst.channel}})
          .first->second.meo_channel;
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

void ChannelBank::calibrate(const MeoTransmission& transmission,
                            const calibration::ReferenceBeacon& reference) {
  const UtcTime time = transmission.first().time;
  const calibration::ChannelFilter::Reference source{
      {calibration::to_earth_fixed(reference.site), calibration::Vector3::Zero(),
       context_.vertical_tecu(reference.site, time)},
      reference.frequency_hz};
  std::vector<calibration::ToaFoa> settled;
  std::vector<calibration::ToaFoa> accepted;
  std::map<int, MeoChannel*> owners;
  for (const Packet& packet : transmission.packets) {
    if (MeoChannel* meo_channel = channel_of(packet);
        meo_channel != nullptr && meo_channel->is_current(*packet.arrival)) {
      (meo_channel->is_calibrated() ? settled : accepted).push_back(*packet.arrival);
      owners[packet.arrival->calibration_id] = meo_channel;
    }
  }
  const std::vector<calibration::RangeAndFrequency> jumps = context_.filter.jumps(settled, source);

  // Where most channels disagree with one beacon, it is the beacon's listed place that is in doubt.
  const auto jumped = std::ranges::count_if(jumps, [](const auto& jump) { return !jump.isZero(); });
  const bool contradicts = jumped >= 2 && 2 * jumped >= std::ssize(settled);
  ReferenceRecord& record = references_[transmission.first().hex_id];
  record = {time, contradicts ? record.contradictions + 1 : 0};
  const bool overturns = record.contradictions >= 2 && contradictions_less_agreements(time) > 0;
  if (record.contradictions >= 2 && !overturns) {
    context_.shared.complain(
        *transmission.packets.front().burst.channel, "reference " + transmission.first().hex_id,
        fmt::format("reference beacon {} disagrees with the others and is not used; check its place",
                    transmission.first().hex_id));
  }
  if (contradicts && !overturns) {
    return;
  }
  for (std::size_t index = 0; index < settled.size(); ++index) {
    calibration::ToaFoa& arrival = settled[index];
    MeoChannel& meo_channel = *owners.at(arrival.calibration_id);
    if (overturns) {
      arrival.calibration_id = meo_channel.restart(meo_channel.configured_errors(), {});
      references_ = {{transmission.first().hex_id, {time}}};
    }
    if (overturns || meo_channel.judge_reference(arrival, jumps[index])) {
      accepted.push_back(arrival);
      owners[arrival.calibration_id] = &meo_channel;
    }
  }
  // One channel alone says nothing of its delay, as the time of sending is unknown.
  if (accepted.size() < 2) {
    return;
  }
  context_.filter.update(accepted, source);
  const double usual_hz = usual_scatter_hz();
  for (const calibration::ToaFoa& arrival : accepted) {
    owners.at(arrival.calibration_id)->note_calibration(arrival, usual_hz);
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

void ChannelBank::expire(UtcTime now) {
  for (auto entry = channels_.begin(); entry != channels_.end();) {
    MeoChannel& meo_channel = entry->second.meo_channel;
    const auto idle = now - meo_channel.last_heard();
    const bool over =
        idle > std::chrono::minutes(entry->second.replaced ? 30 : 360) || idle < -std::chrono::seconds(10);
    if (over) {
      meo_channel.close_calibrations();
    }
    entry = over && entry->second.replaced ? channels_.erase(entry) : std::next(entry);
  }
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
