#include "pipeline/alerts/geo/message_alerts.hpp"

#include <algorithm>
#include <utility>

#include "pipeline/alerts/leo/sit_alerts.hpp"

namespace sarlut::alerts {
namespace {

/// Whole, read with no help from other bursts, and with so few corrections that the code vouches for it.
bool is_beyond_doubt(const beacon::Burst& burst) {
  return burst.complete && burst.combined == 1 && burst.corrected_bits <= 2;
}

}  // namespace

void MessageAlerts::add(const beacon::Burst& burst) {
  OpenEvent& open = events_[burst.hex_id];
  open.event.add(burst);
  next_end_ = std::min(next_end_, burst.time + longest_pass);
  const bool through_geo = burst.channel->link == calibration::Link::geo;
  const bool confirmed = open.event.is_confirmed();
  if (confirmed && !std::exchange(open.confirmed, true) && through_geo) {
    open.alerted_message.clear();
  }
  if (!through_geo || confirmed || (is_beyond_doubt(burst) && burst.message == open.event.best_message())) {
    alert_unlocated(open.event, open.alerted_message, context_, burst.time);
  }
}

void MessageAlerts::advance(UtcTime now) {
  if (std::exchange(now_, now) <= now && now < next_end_) {
    return;
  }
  std::erase_if(events_, [now](const auto& entry) { return entry.second.event.is_over(now); });
  next_end_ = UtcTime::max();
  for (const auto& [hex_id, open] : events_) {
    next_end_ = std::min(next_end_, open.event.first_time() + longest_pass);
  }
}

}  // namespace sarlut::alerts
