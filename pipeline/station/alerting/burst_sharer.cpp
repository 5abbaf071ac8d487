#include "pipeline/station/alerting/burst_sharer.hpp"

#include "drivers/system/host_clock.hpp"
#include "drivers/system/log.hpp"
#include "pipeline/process/network/stream.hpp"

namespace sarlut::station {

BurstSharer::BurstSharer(const Settings& settings, const std::filesystem::path& database,
                         drivers::outbox::Outbox& outbox)
    : outbox_(outbox),
      courier_(database, destination, network::make_sender(settings.network.address, settings.station.id),
               {.longest_retry_s = 5.0}) {}

void BurstSharer::post(std::span<const beacon::Burst> bursts) {
  const UtcTime now = drivers::system_time();
  while (!bursts.empty()) {
    const auto some = bursts.first(std::min(bursts.size(), network::most_letter_bursts));
    bursts = bursts.subspan(some.size());
    outbox_.post(destination, now, [&](std::int64_t /*sequence*/) {
      return drivers::outbox::Draft{"bursts", network::write_letter(some, now)};
    });
    dropped_letters_ += outbox_.discard(destination, most_waiting_letters);
  }
}

void BurstSharer::drain(double timeout_s) {
  if (!courier_.drain(timeout_s)) {
    drivers::log_warning("bursts for the network stay in the outbox until the next start");
  }
}

void BurstSharer::report(Status& status) const {
  const drivers::outbox::CourierStatus link = courier_.status();
  const double waited_s =
      link.backlog.oldest ? seconds_between(*link.backlog.oldest, drivers::system_time()) : 0.0;
  status.links.push_back(
      {destination, link.backlog.waiting, waited_s, link.delivered, link.failures, link.error});
  status.losses.emplace_back("unshared_letters", dropped_letters_);
  // The station's own alerts do not depend on it.
  if (!link.error.empty()) {
    status.problems.push_back({false, "bursts for the network are held up", link.error});
  }
}

}  // namespace sarlut::station
