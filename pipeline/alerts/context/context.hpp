#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>

#include "calibration/orbits/next_pass.hpp"
#include "pipeline/alerts/context/station.hpp"
#include "pipeline/event/event.hpp"

namespace sarlut::alerts {

/// What all parts of the Alerter know, and their way out. It outlives them.
class Context {
 public:
  Context(Station settings, calibration::OrbitCatalogue known_orbits, EventSink results)
      : station(std::move(settings)), orbits(std::move(known_orbits)), sink(std::move(results)) {}

  /// Warns of a channel's trouble, but only once for each `kind`.
  void complain(const Channel& channel, std::string_view kind, const std::string& text);

  /// Whether a beacon is in distress, and not one of the system's own or a reference beacon.
  [[nodiscard]] bool raises_alert(const beacon::Burst& burst) const;
  /// The number of the station that received a channel, or else of this one, as a SIT message can carry it.
  [[nodiscard]] int source_id(const Channel& channel = {});
  /// Numbers and addresses an alert, and passes it on.
  void send(sit::Message message, UtcTime sent);

  Station station;
  calibration::OrbitCatalogue orbits;
  std::map<Site, calibration::NextPassFinder> next_passes;  ///< By station. Cleared when the orbits change.
  EventSink sink;

 private:
  void warn_once(std::string key, const std::string& text);
  int facility_number(std::string_view role, int number);

  std::set<std::string> warned_;
  std::optional<int> last_number_;
};

}  // namespace sarlut::alerts
