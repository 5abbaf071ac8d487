#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "drivers/net/transport.hpp"
#include "drivers/radio/radio.hpp"
#include "pipeline/alerts/context/station.hpp"
#include "pipeline/receive/setup/settings.hpp"
#include "pipeline/sit/writer.hpp"

namespace sarlut::station {

/// What one input of a radio is connected to.
struct Antenna {
  std::string name;  ///< That of its channel.
  calibration::Link link = calibration::Link::direct;
  std::optional<int> norad_id;  ///< Without one, a `leo-sarr` or `meo` antenna follows the schedule.
  std::string rotator_host;     ///< Empty for an antenna that does not move.
  int rotator_port = 4533;
};

struct RadioSettings {
  std::string name;
  drivers::radio::RadioSettings radio;
  std::vector<Antenna> antennas;  ///< One for each tuning.
  std::optional<double> frequency_error_ppm;
  receive::Settings receiver;
  std::optional<Site> site;  ///< Of its antennas, if they are not at the station's.
};

struct TrackingSettings {
  double min_elevation_deg = 5.0;
  /// By default the low ones that are in service, and Galileo, whose repeaters share one frequency.
  std::vector<int> satellites;
};

struct RecorderSettings {
  std::filesystem::path folder;  ///< Empty for no recording.
  double period_s = 600.0;
  std::int64_t quota_bytes = 10'000'000'000;
  std::int64_t reserve_bytes = 500'000'000;  ///< Left free on the disk.
};

struct Destination {
  std::string name;
  std::optional<int> code;  ///< By default that of the MCC of the station's country.
  sit::LineEnding line_ending = sit::LineEnding::cr_lf;
  std::function<std::unique_ptr<drivers::outbox::Transport>()> connect;
};

/// The stream through which stations share their bursts.
struct NetworkSettings {
  drivers::outbox::Address address;
  bool share = false;
  bool follow = false;
};

struct Settings {
  std::filesystem::path folder;  ///< For the database and the records.
  alerts::Station station;
  std::vector<std::filesystem::path> orbit_files;
  TrackingSettings tracking;
  RecorderSettings recording;
  std::vector<RadioSettings> radios;
  std::vector<Destination> destinations;
  NetworkSettings network;
  std::vector<calibration::ReferenceBeacon>
      test_beacons;  ///< Of known place, only for the log of its quality.
  std::int64_t quality_quota_bytes = 500'000'000;

  [[nodiscard]] std::vector<Antenna> antennas() const {
    std::vector<Antenna> all;
    for (const RadioSettings& radio : radios) {
      all.insert(all.end(), radio.antennas.begin(), radio.antennas.end());
    }
    return all;
  }
};

}  // namespace sarlut::station
