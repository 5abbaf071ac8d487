#pragma once

#include <functional>
#include <vector>

#include "pipeline/alerts/alerter.hpp"
#include "pipeline/event/event.hpp"

namespace sarlut::process {

/// The one way from bursts to alerts, whether they come from files, radios, tables or the library. One thread
/// at a time may use it.
class Engine {
 public:
  Engine(alerts::Station station, EventSink sink);

  /// Passes the event on to the sink, followed by the results that it brings. Of the bursts, only decoded
  /// messages are passed on. A fault in a solver becomes a Failure, so that one beacon cannot end the alerts
  /// of all others; an exception from the sink comes out of the call.
  void add(const Event& event);
  /// The same for a burst that another station shares. It may come at any time and in any order, so it does
  /// not move the engine's time on: only Progress does.
  void add_shared(const beacon::Burst& burst);
  /// Reports the beacons that are left.
  void finish();

  /// It may be amended between calls, as further inputs open.
  [[nodiscard]] alerts::Station& station() { return alerter_.station(); }
  [[nodiscard]] alerts::MeoStatus meo_status() const { return alerter_.meo_status(); }
  [[nodiscard]] std::vector<alerts::PassReport> pass_reports() const { return alerter_.pass_reports(); }

 private:
  void pass_on(const beacon::Burst& burst);
  void deliver_results_of(const std::function<void()>& work);

  EventSink sink_;
  std::vector<Event> results_;
  alerts::Alerter alerter_;
};

}  // namespace sarlut::process
