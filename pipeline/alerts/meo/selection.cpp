#include "pipeline/alerts/meo/selection.hpp"

#include <algorithm>
#include <set>

#include "calibration/earth/light_time.hpp"
#include "calibration/orbits/satellites/satellites.hpp"
#include "pipeline/alerts/leo/sit_alerts.hpp"

namespace sarlut::alerts {
namespace {

/// The cost grows with the cube of this, and beyond it the calibration limits the accuracy anyway.
constexpr std::size_t most_packets = 120;

std::vector<Packet*> sound_packets(MeoTransmission& transmission, const ChannelBank& channels) {
  std::vector<Packet*> sound;
  for (Packet& packet : transmission.packets) {
    if (channels.may_use(packet)) {
      sound.push_back(&packet);
    }
  }
  return sound;
}

std::size_t satellites_of(std::span<const Packet* const> packets) {
  std::set<std::optional<int>> satellites;
  for (const Packet* packet : packets) {
    satellites.insert(packet->burst.channel->norad_id);
  }
  return satellites.size();
}

/// Drops the transmission that leaves the shortest gap for its age, and never the first or the last.
void thin_out(std::vector<MeoTransmission*>& transmissions) {
  const auto age_s = [&](std::size_t index) {
    return seconds_between(transmissions[index]->first().time, transmissions.back()->first().time);
  };
  const auto gap = [&](std::size_t index) {
    return (age_s(index - 1) - age_s(index + 1)) / (age_s(index) + 300.0);
  };
  std::size_t dropped = 1;
  for (std::size_t index = 2; index + 1 < transmissions.size(); ++index) {
    dropped = gap(index) < gap(dropped) ? index : dropped;
  }
  transmissions.erase(transmissions.begin() + static_cast<std::ptrdiff_t>(dropped));
}

}  // namespace

PacketSelection::PacketSelection(std::span<MeoTransmission* const> transmissions, const ChannelBank& channels,
                                 const std::optional<locate::BeaconState>& near)
    : channels_(channels) {
  const bool alone = transmissions.size() == 1;
  std::size_t widest = 1;
  for (MeoTransmission* transmission : transmissions) {
    const std::vector<Packet*> sound = sound_packets(*transmission, channels);
    if (satellites_of(sound) >= (alone ? 3 : 2)) {
      used_.push_back(transmission);
      widest = std::max(widest, sound.size());
    }
  }
  if (used_.size() < (alone ? 1 : 2)) {
    return;
  }
  while (used_.size() > std::max<std::size_t>(most_packets / widest, 3)) {
    thin_out(used_);
  }
  const UtcTime time = used_.back()->first().time;
  locate::ArrivalProblem problem{
      .vertical_tecu = [&](const Site& site) { return channels.context().vertical_tecu(site, time); },
      .terrain = channels.context().shared.station.allowances.terrain,
      .near = near};
  for (MeoTransmission* transmission : used_) {
    const std::vector<Packet*> sound = sound_packets(*transmission, channels);
    problem.counts.push_back(sound.size());
    for (Packet* packet : sound) {
      packets_.push_back(packet);
      problem.arrivals.push_back(*packet->arrival);
    }
  }
  solution_ = locate::locate_by_arrival(problem, channels.context().filter);
}

bool PacketSelection::contradicts_earlier_ones() const {
  const std::size_t latest = sound_packets(*used_.back(), channels_).size();
  const auto rejected = std::ranges::count_if(std::span(solution_->outliers).last(latest),
                                              [](const auto& size) { return !size.isZero(); });
  return solution_->misfit > 2.0 || 2 * static_cast<std::size_t>(rejected) > latest;
}

std::vector<locate::SatelliteView> PacketSelection::views() const {
  const calibration::LocalFrame frame(solution_->state.site);
  std::vector<locate::SatelliteView> list;
  for (const Packet& packet : used_.back()->packets) {
    if (!packet.arrival) {
      continue;
    }
    const calibration::Vector3& satellite_m = packet.arrival->satellite.position_m;
    locate::SatelliteView view{packet.burst.channel->name,
                               calibration::satellite_label(packet.burst.channel->norad_id.value_or(0)),
                               frame.azimuth_deg(satellite_m), frame.elevation_deg(satellite_m)};
    const auto index = static_cast<std::size_t>(std::ranges::find(packets_, &packet) - packets_.begin());
    view.used = index < packets_.size() && solution_->outliers[index].isZero() && !packet.rejected;
    if (index < packets_.size()) {
      view.time_residual_s = solution_->residuals[index][0] / calibration::light_speed_m_per_s;
      view.frequency_residual_hz = solution_->residuals[index][1];
    }
    list.push_back(std::move(view));
  }
  return list;
}

std::vector<std::string> PacketSelection::doubts() const {
  std::vector<std::string> list;
  const auto calibrated =
      std::ranges::count_if(packets_, [this](auto* packet) { return channels_.is_calibrated(*packet); });
  if (2 * calibrated < std::ssize(packets_)) {
    list.emplace_back("not calibrated by a reference beacon");
  }
  if (channels_.is_contested(used_.back()->first().time)) {
    list.emplace_back("the reference beacons disagree");
  }
  if (satellites_of(packets_) < 3) {
    list.emplace_back("only two satellites");
  }
  if (solution_->misfit > 1.0) {
    list.emplace_back("the measurements disagree");
  }
  return list;
}

locate::Location PacketSelection::location() const {
  return {.hex_id = used_.back()->first().hex_id,
          .last_burst_time = used_.back()->first().time,

          .bursts = static_cast<int>(used_.size()),
          .positions = solution_->positions,
          .expected_error_km = solution_->positions.front().expected_error_km,
          .doubts = doubts(),
          .arrival = locate::ArrivalDetails{.first_time = used_.front()->first().time,
                                            .time = used_.back()->first().time,
                                            .packets = static_cast<int>(packets_.size()),
                                            .frequency_hz = solution_->sent_hz.back(),
                                            .height_m = solution_->state.site.height_m,
                                            .moving_probability = solution_->moving_probability,
                                            .east_m_per_s = solution_->state.velocity_m_per_s.x(),
                                            .north_m_per_s = solution_->state.velocity_m_per_s.y(),
                                            .views = views()}};
}

sit::MeoSolution PacketSelection::summary() const {
  sit::MeoSolution summary = summarise_packets(packets_);
  summary.bursts = static_cast<int>(used_.size());
  const double minutes = seconds_between(summary.first_burst, summary.last_burst) / 60.0;
  const std::vector<double>& sent_hz = solution_->sent_hz;
  summary.frequency = frequency_field(
      sent_hz.back(), std::max(solution_->sent_sigma_hz, 0.1),
      used_.size() >= 3 ? std::optional((sent_hz.back() - sent_hz.front()) / minutes) : std::nullopt);
  return summary;
}

sit::MeoSolution summarise_packets(std::span<const Packet* const> packets) {
  constexpr double unknown_uplink_doppler_hz = 450.0;
  sit::MeoSolution summary{.first_burst = packets.front()->burst.time,
                           .last_burst = packets.back()->burst.time,
                           .packets = static_cast<int>(packets.size())};
  std::set<MeoChannelKey> channels;
  std::set<int> satellites;
  double cn0_sum = 0.0;
  int cn0_count = 0;
  for (const Packet* packet : packets) {
    const beacon::Burst& burst = packet->burst;
    const Channel* channel = burst.channel.get();
    channels.insert(meo_channel_key(*channel));
    satellites.insert(sarsat_id_of(channel->norad_id.value_or(0)));
    cn0_sum += burst.cn0_dbhz.value_or(0.0);
    cn0_count += burst.cn0_dbhz ? 1 : 0;
    const auto heard_hz = packet->arrival ? packet->arrival->frequency_hz : burst.frequency_hz;
    summary.frequency = frequency_field(
        heard_hz,
        channel->link == calibration::Link::direct ? burst.frequency_sigma_hz : unknown_uplink_doppler_hz,
        std::nullopt);
  }
  summary.antenna_channels = static_cast<int>(channels.size());
  summary.cn0_dbhz = cn0_count > 0 ? std::optional(cn0_sum / cn0_count) : std::nullopt;
  satellites.erase(0);
  std::copy_n(satellites.begin(), std::min(satellites.size(), summary.satellites.size()),
              summary.satellites.begin());
  return summary;
}

}  // namespace sarlut::alerts
