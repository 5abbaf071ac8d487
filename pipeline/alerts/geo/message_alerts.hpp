#pragma once

#include <map>
#include <string>

#include "pipeline/alerts/context/beacon_event.hpp"
#include "pipeline/alerts/context/context.hpp"

namespace sarlut::alerts {

/// Raises SIT 122 for first-generation beacons on the links that give no position: direct and geostationary.
class MessageAlerts {
 public:
  explicit MessageAlerts(Context& context) : context_(context) {}

  /// Alerts at once. Through a geostationary satellite that takes a burst which is beyond doubt by itself,
  /// as an ELT may send only one. There it also alerts when a second burst confirms the message.
  void add(const beacon::Burst& burst);
  /// Forgets the events that are over, so that a beacon which goes on is alerted on again.
  void advance(UtcTime now);

 private:
  struct OpenEvent {
    BeaconEvent event;
    std::string alerted_message;
    bool confirmed = false;
  };

  Context& context_;
  std::map<std::string, OpenEvent> events_;  ///< By identity.
  UtcTime now_;
  UtcTime next_end_ = UtcTime::max();
};

}  // namespace sarlut::alerts
