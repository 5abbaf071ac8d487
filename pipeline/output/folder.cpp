#include "pipeline/output/folder.hpp"

#include <exception>
#include <future>
#include <map>

#include "drivers/system/file_error.hpp"
#include "drivers/system/folder.hpp"
#include "drivers/system/pending_file.hpp"
#include "pipeline/output/beacons/history.hpp"
#include "pipeline/output/maps/exports.hpp"
#include "pipeline/output/records/earlier_results.hpp"
#include "pipeline/output/records/interference.hpp"
#include "pipeline/output/records/records.hpp"
#include "pipeline/output/records/tables.hpp"
#include "pipeline/output/report/page.hpp"
#include "pipeline/output/report/waterfalls.hpp"

namespace sarlut::output {
namespace {

std::filesystem::path cleared(const std::filesystem::path& folder) {
  remove_earlier_results(folder);
  drivers::make_folder(folder / sit_folder);
  return folder;
}

}  // namespace

struct OutputFolder::State {
  State(const std::filesystem::path& folder, sit::LineEnding ending)
      : lock(folder), path(cleared(folder)), sit_ending(ending) {
    records_of(bursts_file);
    records_of(locations_file);
    records_of(burst_table_file).append(burst_table_heading);
    records_of(solution_table_file).append(solution_table_heading);
  }

  void write(const std::filesystem::path& name, std::string_view content) const {
    drivers::write_whole_file(path / name, content, path / partial_file.name,
                              drivers::Durability::program_end);
  }

  drivers::OutputFile& records_of(const ResultFile& file) {
    if (const auto open = record_files.find(file.name); open != record_files.end()) {
      return open->second;
    }
    return record_files.try_emplace(file.name, path / file.name).first->second;
  }

  void add(const sit::Message& message) {
    const std::string name = sit_file_name(sit_count + 1, sit::header_of(message).sit);
    write(std::filesystem::path(sit_folder) / name, sit::write_message(message, sit_ending));
    ++sit_count;
  }

  drivers::FolderLock lock;
  std::filesystem::path path;
  sit::LineEnding sit_ending;
  std::map<std::string_view, drivers::OutputFile> record_files;  // By name.
  BeaconTally tally;
  Waterfalls waterfalls;
  std::int64_t location_count = 0;
  std::int64_t sit_count = 0;
};

OutputFolder::OutputFolder(const std::filesystem::path& path, sit::LineEnding sit_ending)
    : state_(std::make_unique<State>(path, sit_ending)) {}

OutputFolder::~OutputFolder() = default;

void OutputFolder::add(const Event& event) {
  State& state = *state_;
  // The tally comes first, so that the closing table shows what a full disk could not take.
  state.tally.add(event);
  handle(
      event, [&](const beacon::Burst& burst) { state.waterfalls.mark(burst); },
      [&](const locate::Location& location) { state.location_count += location.hex_id.empty() ? 0 : 1; },
      [&](const sit::Message& message) { state.add(message); });
  if (const auto record = record_of(event)) {
    state.records_of(record->file).append(record->line);
  }
  handle(
      event, [&](const beacon::Burst& burst) { state.records_of(burst_table_file).append(burst_row(burst)); },
      [&](const locate::Location& location) {
        if (!location.hex_id.empty()) {
          state.records_of(solution_table_file).append(solution_row(state.location_count, location));
        }
      });
}

void OutputFolder::add_quality_records(std::string_view lines) {
  state_->records_of(quality_file).append(lines);
}

void OutputFolder::mark_reference(const std::string& hex_id) { state_->tally.mark_reference(hex_id); }

void OutputFolder::add_waterfall(const std::string& input, const std::string& channel, UtcTime start,
                                 const dsp::Waterfall& waterfall) {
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
  auto report =
      std::async(std::launch::async, [&] { return report_page(whole, state.tally, state.waterfalls); });
  std::exception_ptr failure;
  try {
    // A beacon's last line is its best, also where a later input held an earlier pass.
    for (const BeaconEntry& entry : state.tally.beacons()) {
      if (entry.older_location_followed) {
        state.records_of(locations_file).append(location_record(*entry.location));
      }
    }
    for (auto& [name, file] : state.record_files) {
      file.close();
    }
    if (state.record_files.contains(interferers_file.name)) {
      state.write(interference_file.name,
                  interference_summary(read_interferers(state.path / interferers_file.name)));
    }
    state.write(beacons_file.name, beacon_records(state.tally));
    state.write(csv_file.name, positions_csv(state.tally));
    state.write(geojson_file.name, positions_geojson(state.tally));
    state.write(kml_file.name, positions_kml(state.tally));
    state.write(report_file.name, report.get());
  } catch (const drivers::FileError& error) {
    if (report.valid()) {
      report.wait();
    }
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
