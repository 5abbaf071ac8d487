#include "pipeline/alerts/meo/selection.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "calibration/earth/light_time.hpp"
#include "calibration/orbits/satellites/satellites.hpp"
#include "pipeline/alerts/leo/sit_alerts.hpp"
#include "pipeline/beacon/burst_id.hpp"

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

}  // namespace

std::size_t least_needed(std::span<MeoTransmission* const> transmissions) {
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
  return dropped;
}

void keep_best_packets(MeoTransmission& transmission, const ChannelBank& channels) {
  // Channels on one satellite share the uplink's noise, and seldom are more than 12 satellites in view.
  constexpr std::size_t most_of_one_transmission = 24;
  std::vector<Packet>& packets = transmission.packets;
  if (packets.size() <= most_of_one_transmission) {
    return;
  }
  struct Candidate {
    std::size_t index;
    int flaws;
    int* of_satellite;  // How many are kept so far.
    int* of_station;
    double sigma_hz;
  };
  std::map<std::optional<int>, int> of_satellite;
  std::map<std::optional<Site>, int> of_station;
  std::vector<Candidate> candidates;
  for (const Packet& packet : packets) {
    const Channel& channel = *packet.burst.channel;
    candidates.push_back(
        {candidates.size(), (channels.may_use(packet) ? 0 : 1) + (channels.is_calibrated(packet) ? 0 : 1),
         &of_satellite[channel.norad_id], &of_station[channel.station], packet.burst.frequency_sigma_hz});
  }
  std::set<std::size_t> chosen;
  while (chosen.size() < most_of_one_transmission) {
    const auto best = std::ranges::min_element(candidates, {}, [](const Candidate& each) {
      return std::tuple(each.flaws, *each.of_satellite, *each.of_station, each.sigma_hz);
    });
    chosen.insert(best->index);
    ++*best->of_satellite;
    ++*best->of_station;
    candidates.erase(best);
  }
  std::vector<Packet> kept;
  kept.reserve(chosen.size());
  for (const std::size_t index : chosen) {
    kept.push_back(std::move(packets[index]));
  }
  packets = std::move(kept);
}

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
    used_.erase(used_.begin() + static_cast<std::ptrdiff_t>(least_needed(used_)));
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
  std::vector<std::uint64_t> burst_ids;
  for (const Packet* packet : packets_) {
    burst_ids.push_back(beacon::burst_id(packet->burst));
  }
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
                                            .views = views()},
          .burst_ids = std::move(burst_ids)};
}

sit::MeoSolution PacketSelection::summary() const {
  sit::MeoSolution summary = summarise_packets(packets_, channels_.context().shared.station.id);
  summary.bursts = static_cast<int>(used_.size());
  const double minutes = seconds_between(summary.first_burst, summary.last_burst) / 60.0;
  const std::vector<double>& sent_hz = solution_->sent_hz;
  summary.frequency = frequency_field(
      sent_hz.back(), std::max(solution_->sent_sigma_hz, 0.1),
      used_.size() >= 3 ? std::optional((sent_hz.back() - sent_hz.front()) / minutes) : std::nullopt);
  return summary;
}

sit::MeoSolution summarise_packets(std::span<const Packet* const> packets, int own_station_id) {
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
    const bool is_new = channels.insert(meo_channel_key(*channel)).second;
    summary.networked_channels +=
        is_new && channel->station_id.value_or(own_station_id) != own_station_id ? 1 : 0;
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
