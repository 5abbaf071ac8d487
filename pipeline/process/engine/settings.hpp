#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "calibration/base/table_cells.hpp"
#include "drivers/net/transport.hpp"
#include "drivers/recording/open_recording.hpp"
#include "pipeline/alerts/context/station.hpp"
#include "pipeline/output/records/summary.hpp"
#include "pipeline/receive/setup/settings.hpp"

namespace sarlut::process {

/// What the user says about the inputs.
struct InputSettings {
  drivers::RecordingOverrides overrides;
  std::vector<std::filesystem::path> orbit_files;
  std::optional<DateOrder> date_order;  ///< For tables of measurements.
  drivers::outbox::Address network;     ///< The credentials for the streams among the inputs.
  std::optional<UtcTime> since;         ///< What a stream got before then is passed over.
};

/// All that the user says about a run.
struct Settings {
  InputSettings input;
  receive::Settings receiver;
  alerts::Station station;  ///< Each input adds what it knows of the number and the reference beacons.
  /// Further beacons of known place. They calibrate nothing, and show how good the positions are.
  std::vector<calibration::ReferenceBeacon> test_beacons;
  std::optional<std::filesystem::path> out;
  /// Every option that was given, under its key in a configuration file, for the summary.
  std::vector<std::pair<std::string, output::Setting>> given;
};

}  // namespace sarlut::process
