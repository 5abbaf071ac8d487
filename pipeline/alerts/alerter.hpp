#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "calibration/orbit_catalogue.hpp"
#include "pipeline/alerts/interferer.hpp"
#include "pipeline/alerts/location.hpp"
#include "pipeline/alerts/meo_status.hpp"
#include "pipeline/alerts/station.hpp"
#include "pipeline/beacon/sarp_record.hpp"
#include "pipeline/sit/message.hpp"

namespace sarlut::alerts {

/// Called from within the Alerter's own calls. Any may be left empty.
struct AlertSinks {
  std::function<void(const Location&)> location;
  std::function<void(const sit::Message&)> message;  ///< Numbered, in order of sending.
  std::function<void(const std::string&)> warning;   ///< One line; each cause is told once for a channel.
  std::function<void(const Location&)> invalid;  ///< Of a beacon whose message fails its code: no `hex_id`.
  std::function<void(const Interferer&)> interferer;
  /// The bursts that only a processed data stream brought, each once. Stored ones are hours out of order.
  std::function<void(const beacon::Burst&)> sarp_burst;
};

/// Turns a stream of bursts into positions and SIT messages. It holds only the beacons of the last 20
/// minutes. What it reports depends on the bursts alone, not on how often `advance` is called. One thread at
/// a time.
class Alerter {
 public:
  Alerter(Station station, calibration::OrbitCatalogue orbits, AlertSinks sinks,
          const std::vector<Channel>& channels = {});
  Alerter(const Alerter&) = delete;
  Alerter& operator=(const Alerter&) = delete;
  ~Alerter();

  /// Before the channel's first burst. It replaces an earlier channel of the same name; passes under way go
  /// on.
  void add_channel(const Channel& channel);

  /// These two may be amended between calls, as further files open.
  [[nodiscard]] Station& station();
  [[nodiscard]] calibration::OrbitCatalogue& orbits();

  /// In order of time, though a new file may start earlier than the last one ended. Implies `advance`.
  void add(const beacon::Burst& burst);
  /// Among the bursts, by its time of arrival. Records are remembered for two days.
  void add(const beacon::SarpRecord& record);

  /// Likewise for a burst of a low-orbit link whose message fails its code. Three identical ones on a Doppler
  /// curve raise a SIT 125.
  void add_invalid(const beacon::Burst& burst);

  /// A steady carrier on a low-orbit link, as a burst without a message. In order of time within a channel.
  void add_carrier(const beacon::Burst& sighting);

  /// No burst before `now` is still to come: reports the beacons that have fallen silent.
  void advance(calibration::UtcTime now);

  /// Reports all that is left.
  void finish();

  /// The health and calibration of the MEO channels, and the station's quality figure.
  [[nodiscard]] MeoStatus meo_status() const;

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace sarlut::alerts
