#include "pipeline/alerts/context/context.hpp"

#include <fmt/format.h>

#include "pipeline/beacon/message/identity.hpp"

namespace sarlut::alerts {

void Context::warn_once(std::string key, const std::string& text) {
  if (warned_.insert(std::move(key)).second) {
    sink(Warning{text});
  }
}

void Context::complain(const Channel& channel, std::string_view kind, const std::string& text) {
  // Stations are free to give their channels the same names. Those from a network have the number in them.
  const int id = channel.station_id.value_or(station.id);
  const bool says_whose = id == station.id || channel.name.starts_with(fmt::format("{:04}/", id));
  const Site site = channel.station.value_or(Site{});
  warn_once(fmt::format("{}/{}/{}/{},{}", kind, channel.norad_id.value_or(0), channel.name, site.lat_deg,
                        site.lon_deg),
            fmt::format("channel {}{}: {}", excerpt(channel.name),
                        says_whose ? "" : fmt::format(" of station {}", id), text));
}

bool Context::raises_alert(const beacon::Burst& burst) const {
  return burst.kind == beacon::BurstKind::invalid ||
         (station.find_reference(burst.hex_id) == nullptr &&
          beacon::identify(burst.message).purpose != beacon::Purpose::system);
}

/// A number that no SIT message can carry must not cost the alert.
int Context::facility_number(std::string_view role, int number) {
  if (number >= 0 && number <= 9999) {
    return number;
  }
  warn_once(std::string(role),
            fmt::format("the {} {} is not a number of four digits; SIT messages carry 0000", role, number));
  return 0;
}

int Context::source_id(const Channel& channel) {
  return facility_number("station ID", channel.station_id.value_or(station.id));
}

void Context::send(sit::Message message, UtcTime sent) {
  last_number_ =
      sit::next_message_number(last_number_.value_or(std::max(station.first_message_number, 1) - 1));
  sit::Header& header = sit::header_of(message);
  header.number = *last_number_;
  header.sender = source_id();
  header.destination = facility_number("destination", station.destination.value_or(header.sender / 10 * 10));
  header.sent = sent;
  sink(std::move(message));
}

}  // namespace sarlut::alerts
