#include "pipeline/process/measurements/locate.hpp"

#include <algorithm>
#include <set>

#include "drivers/system/folder.hpp"
#include "pipeline/output/records/earlier_results.hpp"
#include "pipeline/process/measurements/input_reader.hpp"
#include "pipeline/process/network/stream.hpp"

namespace sarlut::process {
namespace {

bool lies_in_folder(const std::filesystem::path& file, const std::optional<std::filesystem::path>& folder) {
  std::error_code ignored;
  return folder && std::filesystem::equivalent(file, *folder / output::bursts_file.name, ignored);
}

/// Adds each orbit text and reference beacon once, however many recordings held it.
void gather_knowledge(const EarlierRun& earlier, drivers::RecordingInfo& known) {
  std::set<std::string_view> orbits;
  for (const drivers::RecordingInfo& recording : earlier.recordings()) {
    if (!recording.orbits.empty() && orbits.insert(recording.orbits).second) {
      known.orbits += recording.orbits + '\n';
    }
    for (const calibration::ReferenceBeacon& reference : recording.reference_beacons) {
      if (std::ranges::count(known.reference_beacons, reference.hex_id,
                             &calibration::ReferenceBeacon::hex_id) == 0) {
        known.reference_beacons.push_back(reference);
      }
    }
  }
}

}  // namespace

void locate_inputs(Run& run, const std::vector<std::filesystem::path>& inputs) {
  std::vector<std::filesystem::path> files;
  std::vector<std::string> streams;
  for (const std::filesystem::path& input : inputs) {
    run.attempt([&] {
      if (network::is_stream(input)) {
        streams.push_back(input);
      } else {
        std::ranges::copy(output::find_results(input, output::bursts_file), std::back_inserter(files));
      }
    });
  }
  for (const std::filesystem::path& file : files) {
    if (lies_in_folder(file, run.settings().out)) {
      run.add(
          Failure{file.string() + ": the results would replace this input; give another folder to --out"});
      return;
    }
  }

  MeasurementSet measurements(run);
  drivers::RecordingInfo known;
  bool any_read = false;
  for (const std::filesystem::path& file : files) {
    const bool goes_on = run.read_input(file.string(), [&](drivers::RecordingInfo& described) {
      EarlierRun earlier;
      run.attempt([&] { earlier = EarlierRun(file); });
      described.container = read_measurements(file, earlier, run, measurements);
      any_read = true;
      const std::filesystem::path looks = file.parent_path() / output::downlink_file.name;
      if (file.filename() == output::bursts_file.name && drivers::is_present(looks)) {
        run.attempt([&] { read_measurements(looks, earlier, run, measurements); });
      }
      // The summary keeps these, so that the results can be located from in their turn.
      gather_knowledge(earlier, described);
      gather_knowledge(earlier, known);
    });
    if (!goes_on) {
      return;
    }
  }
  for (const std::string& stream : streams) {
    const bool goes_on = run.read_input(stream, [&](drivers::RecordingInfo& described) {
      described.container = "stream";
      read_stream(stream, run, measurements);
      any_read = true;
    });
    if (!goes_on) {
      return;
    }
  }
  if (any_read || !measurements.empty()) {
    run.attempt([&] {
      run.start_results();
      measurements.locate(std::move(known));
    });
  }
}

}  // namespace sarlut::process
