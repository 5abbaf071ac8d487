#include "pipeline/station/alerting/network_watch.hpp"

#include <fmt/format.h>

#include "drivers/system/host_clock.hpp"

namespace sarlut::station {
namespace {

network::OwnStation own_station_of(const Settings& settings) {
  network::OwnStation own{settings.station.id};
  for (const RadioSettings& radio : settings.radios) {
    own.sites.push_back(radio.site.value_or(settings.station.site.value_or(Site{})));
  }
  return own;
}

}  // namespace

NetworkWatch::NetworkWatch(const Settings& settings)
    : follower_(
          network::open_feed(settings.network.address, drivers::system_time() - network::usual_look_back),
          own_station_of(settings)) {}

std::vector<beacon::Burst> NetworkWatch::take(std::optional<UtcTime> own_time) {
  // A backlog is worked off in rounds, between which the station's own bursts have their turn.
  constexpr std::size_t enough_letters = 200;
  std::vector<beacon::Burst> bursts;
  for (std::size_t letters = 0; letters < enough_letters;) {
    network::News news = follower_.take(0.0, own_time);
    std::ranges::move(news.bursts, std::back_inserter(bursts));
    letters += news.letters > 0 ? news.letters : enough_letters;
  }
  const std::scoped_lock lock(mutex_);
  members_ = follower_.members();
  error_ = follower_.error();
  return bursts;
}

void NetworkWatch::report(Status& status) const {
  const std::scoped_lock lock(mutex_);
  std::int64_t refused = 0;
  for (const network::MemberStatus& member : members_) {
    refused += member.refused;
    if (!member.trouble.empty()) {
      status.problems.push_back({false,
                                 fmt::format("station {:04} of the network has a fault", member.station_id),
                                 member.trouble});
    }
  }
  status.losses.emplace_back("refused_shared_bursts", refused);
  if (!error_.empty()) {
    status.problems.push_back({false, "the other stations' bursts cannot be read", error_});
  }
}

}  // namespace sarlut::station
