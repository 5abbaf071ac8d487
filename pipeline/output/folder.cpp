#include "pipeline/output/folder.hpp"

#include <exception>

#include "drivers/file_error.hpp"
#include "pipeline/output/earlier_results.hpp"
#include "pipeline/output/exports.hpp"
#include "pipeline/output/files.hpp"
#include "pipeline/output/interference.hpp"
#include "pipeline/output/records.hpp"
#include "pipeline/output/report/page.hpp"
#include "pipeline/output/report/waterfalls.hpp"

namespace sarlut::output {
namespace {

std::filesystem::path cleared(const std::filesystem::path& folder) {
  remove_earlier_results(folder);
  make_folder(folder / sit_folder);
  return folder;
}

}  // namespace

struct OutputFolder::State {
  State(const std::filesystem::path& folder, sit::LineEnding ending)
      : lock(folder),
        path(cleared(folder)),
        sit_ending(ending),
        bursts(path / bursts_file.name),
        locations(path / locations_file.name) {}

  void write(const std::filesystem::path& name, std::string_view content) const {
    write_whole_file(path / name, content, path / partial_file.name);
  }

  void append(std::optional<AppendFile>& file, const ResultFile& kind, std::string_view record) const {
    (file ? *file : file.emplace(path / kind.name)).append(record);
  }

  FolderLock lock;
  std::filesystem::path path;
  sit::LineEnding sit_ending;
  AppendFile bursts;
  AppendFile locations;
  std::optional<AppendFile> invalid;  // These two are made for their first record.
  std::optional<AppendFile> interferers;
  BeaconTally tally;
  Waterfalls waterfalls;
  std::int64_t location_count = 0;
  std::int64_t sit_count = 0;
};

OutputFolder::OutputFolder(const std::filesystem::path& path, sit::LineEnding sit_ending)
    : state_(std::make_unique<State>(path, sit_ending)) {}

OutputFolder::~OutputFolder() = default;

// The tally comes first in both, so that the closing table shows what a full disk could not take.
void OutputFolder::add(const beacon::Burst& burst) {
  state_->tally.add(burst);
  state_->waterfalls.mark(burst);
  state_->bursts.append(burst_record(burst));
}

void OutputFolder::add(const alerts::Location& location) {
  state_->tally.add(location);
  ++state_->location_count;
  state_->locations.append(location_record(location));
}

void OutputFolder::add(const sit::Message& message) {
  const std::string name = sit_file_name(state_->sit_count + 1, sit::header_of(message).sit);
  state_->write(std::filesystem::path(sit_folder) / name, sit::write_message(message, state_->sit_ending));
  ++state_->sit_count;
}

void OutputFolder::add(const alerts::Interferer& interferer) {
  state_->append(state_->interferers, interferers_file, interferer_record(interferer));
}

void OutputFolder::add_invalid(const alerts::Location& location) {
  state_->append(state_->invalid, invalid_file, location_record(location));
}

void OutputFolder::add_waterfall(const std::string& input, const std::string& channel,
                                 calibration::UtcTime start, const dsp::Waterfall& waterfall) {
  state_->waterfalls.add(input, channel, start, waterfall);
}

void OutputFolder::finish(const RunSummary& summary) {
  State& state = *state_;
  RunSummary whole = summary;
  whole.counters.insert(whole.counters.end(), {{"bursts", state.tally.bursts()},
                                               {"beacons", std::ssize(state.tally.beacons())},
                                               {"locations", state.location_count},
                                               {"sit_messages", state.sit_count}});
  if (state.tally.unlisted_bursts() > 0) {
    whole.warnings.push_back("the position files and the report cover only the first " +
                             std::to_string(BeaconTally::max_beacons) + " beacons");
  }
  std::exception_ptr failure;
  try {
    state.bursts.close();
    state.locations.close();
    if (state.invalid) {
      state.invalid->close();
    }
    if (state.interferers) {
      state.interferers->close();
      state.write(interference_file.name,
                  interference_summary(read_interferers(state.path / interferers_file.name)));
    }
    state.write(csv_file.name, positions_csv(state.tally));
    state.write(geojson_file.name, positions_geojson(state.tally));
    state.write(kml_file.name, positions_kml(state.tally));
    state.write(report_file.name, report_page(whole, state.tally, state.waterfalls));
  } catch (const drivers::FileError& error) {
    // The summary is small, and may still fit where the report did not.
    whole.error = whole.error.value_or(error.what());
    failure = std::current_exception();
  }
  state.write(summary_file.name, summary_json(whole));
  if (failure) {
    std::rethrow_exception(failure);
  }
}

const BeaconTally& OutputFolder::tally() const { return state_->tally; }

}  // namespace sarlut::output
