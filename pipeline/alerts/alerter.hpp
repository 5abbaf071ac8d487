#pragma once

#include <memory>

#include "calibration/orbits/orbit_catalogue.hpp"
#include "pipeline/alerts/context/station.hpp"
#include "pipeline/alerts/leo/pass_report.hpp"
#include "pipeline/alerts/meo/meo_status.hpp"
#include "pipeline/event/event.hpp"

namespace sarlut::alerts {

/// Turns a stream of bursts into positions and SIT messages, by giving each to the part for its link. It
/// holds only the beacons of the last 20 minutes. What it reports depends on the bursts alone, not on how
/// often `advance` is called. One thread at a time.
class Alerter {
 public:
  /// From within the Alerter's own calls, `sink` gets locations, interferers, numbered SIT messages,
  /// warnings, and each burst that only a processed data stream brought. Stored ones are hours out of order.
  Alerter(Station station, calibration::OrbitCatalogue orbits, EventSink sink);
  Alerter(const Alerter&) = delete;
  Alerter& operator=(const Alerter&) = delete;
  ~Alerter();

  /// Lets a MEO channel be found dead even if it never brings a burst. It replaces an earlier channel of the
  /// same name; passes under way go on.
  void add_channel(const std::shared_ptr<const Channel>& channel);
  /// These two may be amended between calls, as further files open.
  [[nodiscard]] Station& station();
  [[nodiscard]] calibration::OrbitCatalogue& orbits();

  /// In order of time, though a new file may start earlier than the last one ended, and carriers need be in
  /// order only within their channel. Three identical invalid messages on a Doppler curve raise a SIT 125.
  void add(const beacon::Burst& burst);
  /// For another station's burst, which may come at any time and in any order. It does not move the time on.
  void add_shared(const beacon::Burst& burst);

  /// No burst before `now` is still to come: reports the beacons that have fallen silent.
  void advance(UtcTime now);

  /// Reports all that is left.
  void finish();

  /// The health and calibration of the MEO channels, and the station's quality figure.
  [[nodiscard]] MeoStatus meo_status() const;
  /// What the latest low passes have shown of their satellites and clocks.
  [[nodiscard]] std::vector<PassReport> pass_reports() const;

 private:
  void pass_on(const beacon::Burst& burst, bool is_shared);

  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace sarlut::alerts
