#include <algorithm>
#include <stdexcept>

#include "drivers/system/file_error.hpp"
#include "pipeline/config/process_options.hpp"
#include "pipeline/graph/receiver.hpp"
#include "pipeline/output/records/records.hpp"
#include "pipeline/process/measurements/measurement_set.hpp"
#include "pipeline/process/recordings.hpp"

// Last: once the installed function `receive` is declared, clang refuses the namespace of that name.
#include "measurements.hpp"

namespace sarlut {
inline namespace v1 {
namespace {

process::Settings read_settings(std::string_view text) {
  process::Settings settings;
  try {
    const auto table = config::ConfigTable::parse(clean_text(text), "the settings");
    for (const config::OptionSpec& option : config::process_options(settings)) {
      // The results are the caller's to write, and a table of satellites would change under other threads.
      if (option.name != "--out" && option.name != "--satellites") {
        config::read_from_config(table, option, false);
      }
    }
    table.refuse_unknown_keys();
  } catch (const drivers::FileError& error) {
    throw std::invalid_argument(error.what());
  }
  return settings;
}

void note_trouble(const Event& event, std::vector<std::string>& warnings) {
  handle(
      event, [&](const Warning& warning) { warnings.push_back(warning.text); },
      [&](const Failure& failure) { warnings.push_back(failure.text); });
}

Location installed_form(const locate::Location& found) {
  Location location{.hex_id = found.hex_id, .doubts = found.doubts, .record = output::location_record(found)};
  for (const locate::Position& position : found.positions) {
    location.positions.push_back({position.lat_deg, position.lon_deg, position.probability,
                                  position.confidence, position.expected_error_km});
  }
  return location;
}

}  // namespace

Observations read_recording(const std::string& path, std::string_view settings) {
  Observations observations;
  process::Run run(read_settings(settings), [&](const Event& event) {
    note_trouble(event, observations.warnings);
    handle(event, [&](const beacon::Burst& burst) {
      observations.measurements.push_back(library::measurement_of(burst));
    });
  });
  process::process_recording(
      run, path,
      [&](drivers::Recording& recording, const receive::Settings& receiver, const EventSink& sink) {
        observations.orbits = recording.info().orbits;
        for (const auto& [hex_id, site, frequency_hz] : recording.info().reference_beacons) {
          observations.reference_beacons.push_back(
              {hex_id, {site.lat_deg, site.lon_deg, site.height_m}, frequency_hz});
        }
        return graph::receive(recording, receiver, sink);
      });
  if (!run.finish() && observations.measurements.empty()) {
    throw std::invalid_argument(run.first_failure());
  }
  return observations;
}

Results locate_beacons(const Observations& observations, std::string_view settings) {
  Results results;
  process::Settings read = read_settings(settings);
  read.station.expects_sarp_records = false;
  process::Run run(std::move(read), [&](const Event& event) {
    note_trouble(event, results.warnings);
    handle(
        event, [&](const locate::Location& found) { results.locations.push_back(installed_form(found)); },
        [&](const sit::Message& message) { results.sit_messages.push_back(sit::write_message(message)); });
  });
  process::MeasurementSet measurements(run);
  for (std::size_t index = 0; index < observations.measurements.size(); ++index) {
    const auto about = [index](const std::string& cause) {
      return "measurement " + std::to_string(index) + ": " + cause;
    };
    try {
      if (!measurements.add(library::record_of(observations.measurements[index]))) {
        results.warnings.push_back(about("its message is not used, as its check bits show errors"));
      }
    } catch (const std::invalid_argument& error) {
      throw std::invalid_argument(about(error.what()));
    }
  }
  drivers::RecordingInfo known{.orbits = observations.orbits};
  for (const auto& [hex_id, place, frequency_hz] : observations.reference_beacons) {
    known.reference_beacons.push_back({hex_id, {place.lat_deg, place.lon_deg, place.height_m}, frequency_hz});
  }
  run.attempt([&] { measurements.locate(std::move(known)); });
  run.finish();
  return results;
}

}  // namespace v1
}  // namespace sarlut
