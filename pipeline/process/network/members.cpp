#include "pipeline/process/network/members.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "pipeline/beacon/burst_id.hpp"

namespace sarlut::network {
namespace {

constexpr std::chrono::minutes trouble_memory{10};
/// For so long the engine keeps a beacon's bursts, and a channel that has moved on.
constexpr std::chrono::minutes engine_memory{30};
constexpr std::chrono::seconds longest_timely_delay{5};
constexpr std::size_t remembered_bursts = 2048;
constexpr double longest_rush_s = 10.0;

/// A measurement that claims to be perfect would outweigh all others, and could never be found wrong.
void limit_precision(beacon::Burst& burst) {
  constexpr double least_time_sigma_s = 1e-8;
  constexpr double least_first_generation_time_sigma_s = 2e-7;
  constexpr double least_frequency_sigma_hz = 1e-3;
  if (burst.frequency_hz) {
    burst.time_sigma_s = std::max(
        burst.time_sigma_s, burst.generation == 1 ? least_first_generation_time_sigma_s : least_time_sigma_s);
    burst.frequency_sigma_hz = std::max(burst.frequency_sigma_hz, least_frequency_sigma_hz);
  }
  if (auto& middle = burst.middle) {
    middle->time_sigma_s = std::max(middle->time_sigma_s, least_time_sigma_s);
    middle->frequency_sigma_hz = std::max(middle->frequency_sigma_hz, least_frequency_sigma_hz);
  }
}

void require_relayed_frequency(const beacon::Burst& burst) {
  constexpr double widest_offset_hz = 200e3;
  const calibration::Channel& channel = *burst.channel;
  if (channel.link == calibration::Link::meo && burst.frequency_hz && channel.band_center_hz &&
      std::abs(*burst.frequency_hz - *channel.band_center_hz) > widest_offset_hz) {
    throw std::invalid_argument("frequency_hz: it is outside the band that the satellite relays");
  }
}

}  // namespace

void Members::complain(Member& member, Trouble kind, const std::string& text, News& news) {
  member.status.trouble = text;
  member.last_trouble = member.last_letter;
  // Once, for as long as it goes on.
  if (member.last_letter - std::exchange(member.told[kind], member.last_letter) > trouble_memory) {
    news.warnings.push_back(fmt::format("station {:04}: {}", member.status.station_id, text));
  }
}

Members::Member* Members::member_for(const Delivery& letter, News& news) {
  if (members_.size() == most_stations && !members_.contains(letter.station_id)) {
    std::erase_if(members_, [&](const auto& entry) {
      return entry.second.status.bursts == 0 || letter.arrived - entry.second.last_letter > engine_memory;
    });
  }
  if (members_.size() == most_stations && !members_.contains(letter.station_id)) {
    if (!std::exchange(has_told_of_crowd_, true)) {
      news.warnings.push_back(
          fmt::format("station {:04} and any further ones are left out: the limit is {} stations",
                      letter.station_id, most_stations));
    }
    return nullptr;
  }
  Member& member = members_[letter.station_id];
  member.status.station_id = letter.station_id;
  member.allowance += most_bursts_per_s * std::max(seconds_between(member.last_letter, letter.arrived), 0.0);
  member.last_letter = letter.arrived;
  return &member;
}

void Members::keep_within_limits(Member& member, const beacon::Burst& burst) {
  // A station that was cut off sends its minutes in a moment, so its own time counts as well as the stream's.
  const double gained_s = seconds_between(member.latest_burst, burst.time);
  member.latest_burst = std::max(member.latest_burst, burst.time);
  member.allowance = std::min(member.allowance + most_bursts_per_s * std::max(gained_s, 0.0),
                              most_bursts_per_s * longest_rush_s);
  if (member.allowance < 1.0) {
    throw std::invalid_argument(fmt::format("they are beyond the limit of {} a second", most_bursts_per_s));
  }
  member.allowance -= 1.0;

  const std::tuple key(burst.channel->name, burst.channel->norad_id, burst.channel->station);
  if (member.receivers.size() == most_channels && !member.receivers.contains(key)) {
    std::erase_if(member.receivers,
                  [&](const auto& entry) { return member.last_letter - entry.second > engine_memory; });
    if (member.receivers.size() == most_channels) {
      throw std::invalid_argument(fmt::format("they are beyond the limit of {} channels", most_channels));
    }
  }
  member.receivers[key] = member.last_letter;
}

bool Members::is_repeat(Member& member, const beacon::Burst& burst) {
  const std::uint64_t id = beacon::burst_id(burst);
  if (!member.known.insert(id).second) {
    return true;
  }
  member.recent.push_back(id);
  if (member.recent.size() > remembered_bursts) {
    member.known.erase(member.recent.front());
    member.recent.pop_front();
  }
  return false;
}

void Members::take(Member& member, const nlohmann::json& record, std::optional<UtcTime> own_time,
                   News& news) {
  beacon::ChannelPool scratch;
  beacon::Burst burst = reader_.read(record, scratch);
  calibration::Channel channel = *burst.channel;
  if (own_ && member.status.station_id == own_->id) {
    if (channel.station && std::ranges::count(own_->sites, *channel.station) == 0) {
      complain(member, Trouble::number,
               "another station has this number too, and is left out; each needs its own", news);
    }
    return;
  }
  if (burst.kind == beacon::BurstKind::invalid) {
    throw std::invalid_argument("message: it fails its code");
  }
  require_relayed_frequency(burst);
  keep_within_limits(member, burst);
  if (is_repeat(member, burst)) {
    ++member.status.repeats;
    return;
  }
  limit_precision(burst);

  // What a satellite has stored is hours old by rights, and says nothing of the station's clock.
  const bool is_stored = burst.sarp && burst.time <= own_time.value_or(now().value_or(burst.time));
  const auto lead_s = is_stored ? std::nullopt : clock_.judge(member.status.station_id, burst.time, own_time);
  const UtcTime present = own_time.value_or(now().value_or(burst.time));
  if (lead_s) {
    complain(
        member, Trouble::clock,
        fmt::format("its clock is {:.0f} s ahead, so its bursts raise alerts but give no positions", *lead_s),
        news);
    if (burst.kind != beacon::BurstKind::message) {
      return;
    }
    burst.time = present;
    burst.middle.reset();
    channel.start_known = false;
  } else if (!is_stored && present - burst.time > engine_memory) {
    complain(member, Trouble::delay,
             fmt::format("its bursts come {:.0f} minutes late, too late to join the others; its link was "
                         "down, or its clock is wrong",
                         seconds_between(burst.time, present) / 60.0),
             news);
  }

  // The solvers tell by a channel's address that two bursts share a clock.
  if (member.channels.size() > most_channels) {
    member.channels.clear();
  }
  auto& shared = member.channels[channel];
  burst.channel = shared = shared ? shared : std::make_shared<const calibration::Channel>(channel);
  if (burst.kind == beacon::BurstKind::message) {
    ++member.status.bursts;
    member.status.late += !is_stored && present - burst.time > longest_timely_delay ? 1 : 0;
  }
  news.bursts.push_back(std::move(burst));
}

void Members::add(const Delivery& letter, std::optional<UtcTime> own_time, News& news) {
  ++news.letters;
  clock_.note_arrival(last_letter_ = letter.arrived);
  Member* const member = member_for(letter, news);
  if (member == nullptr) {
    return;
  }
  const auto unless_refused = [&](const auto& work) {
    try {
      work();
    } catch (const std::invalid_argument& error) {
      ++member->status.refused;
      complain(*member, Trouble::nonsense, fmt::format("some of its bursts are left out: {}", error.what()),
               news);
    }
  };
  unless_refused([&] {
    for (const nlohmann::json& record : read_letter(letter)) {
      unless_refused([&] { take(*member, record, own_time, news); });
    }
  });
}

std::vector<MemberStatus> Members::status() const {
  std::vector<MemberStatus> list;
  for (const auto& [station_id, member] : members_) {
    MemberStatus& status = list.emplace_back(member.status);
    if (last_letter_ - member.last_trouble > trouble_memory) {
      status.trouble.clear();
    }
  }
  return list;
}

}  // namespace sarlut::network
