#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "drivers/net/orbit_sources.hpp"
#include "pipeline/output/folder.hpp"
#include "pipeline/process/engine/engine.hpp"
#include "pipeline/process/engine/settings.hpp"
#include "pipeline/quality/recorder.hpp"

namespace sarlut::process {

/// One run over a set of inputs: the engine, with the output folder and the summary behind it. recordings.hpp
/// and measurements/locate.hpp feed it.
class Run {
 public:
  /// `listener` hears each event once it is written. Warnings reach it with their input's name.
  Run(Settings settings, EventSink listener);

  /// Calls `read`, which describes the input in its argument. A drivers::FileError costs only that input,
  /// from the damage on. Returns false once the run cannot go on: it was interrupted, or its results cannot
  /// be written.
  bool read_input(const std::string& name, const std::function<void(drivers::RecordingInfo&)>& read);
  /// The same for work that belongs to no single input.
  bool attempt(const std::function<void()>& work);

  // These are for `read` and `work` to call.
  /// Replaces an earlier run's results, so call it only once an input has opened.
  void start_results();
  /// Takes on the input's station number, reference beacons and orbits.
  void adopt(const drivers::RecordingInfo& input);
  /// For a run that goes on for days: reads the orbit files again if any has changed. It looks once a minute.
  void renew_orbits();
  void add(const Event& event) { engine_.add(event); }
  void add_shared(const beacon::Burst& burst) { engine_.add_shared(burst); }
  void add(const receive::Report& report);
  void add(std::vector<diagnosis::Diagnosis> diagnoses) { current_->diagnoses = std::move(diagnoses); }
  void count(std::string name, std::int64_t value) { summary_.counters.emplace_back(std::move(name), value); }

  /// While `work` adds events, the results wait for `write_held_results` or for its end, so that solving and
  /// writing can run side by side.
  void hold_results_during(const std::function<void()>& work);
  /// One thread may call this while another adds events.
  void write_held_results();

  /// Reports the beacons that are left and writes the summary. Returns whether all went without error.
  bool finish();

  [[nodiscard]] const Settings& settings() const { return settings_; }
  [[nodiscard]] std::shared_ptr<const calibration::OrbitCatalogue> orbits() const { return orbits_; }
  [[nodiscard]] const output::BeaconTally& tally() const { return folder_ ? folder_->tally() : tally_; }
  [[nodiscard]] const std::vector<output::InputSummary>& inputs() const { return summary_.inputs; }
  /// What the low passes have shown of their satellites and clocks, once the run is finished.
  [[nodiscard]] const std::vector<alerts::PassReport>& passes() const { return summary_.passes; }
  /// Empty while all goes well.
  [[nodiscard]] const std::string& first_failure() const { return first_failure_; }
  /// Whether any input could be opened.
  [[nodiscard]] bool has_results() const { return has_results_; }

 private:
  struct Results {
    std::vector<Event> events;
    std::string quality_lines;
  };

  void load_orbit_files();
  [[nodiscard]] std::vector<std::filesystem::file_time_type> orbit_file_times() const;
  void take(const Event& event);
  [[nodiscard]] std::string quality_lines_of(const Event& event);
  void write(const Event& event);
  void warn(const std::string& text);
  void note_failure(const std::string& text);
  /// The results cannot be written.
  void end_early(const std::string& cause);

  Settings settings_;
  EventSink listener_;
  std::unique_ptr<drivers::OrbitSources> orbit_sources_;  ///< A slow download goes on, for the next run.
  std::vector<std::filesystem::file_time_type> orbit_file_times_;
  std::chrono::steady_clock::time_point orbits_checked_ = std::chrono::steady_clock::now();
  std::optional<output::OutputFolder> folder_;
  output::BeaconTally tally_;  ///< Where there is no folder.
  quality::Recorder quality_;
  std::optional<UtcTime> checks_taken_;  ///< By the time of the bursts.
  bool is_holding_ = false;
  std::mutex held_mutex_;
  Results held_;
  Engine engine_;
  std::shared_ptr<const calibration::OrbitCatalogue> orbits_;
  output::RunSummary summary_;
  output::InputSummary* current_ = nullptr;  ///< To which warnings belong.
  receive::Counters counters_;
  receive::StageSeconds seconds_;
  int last_interferer_ = 0;  ///< The latest source that has been told of.
  bool has_results_ = false;
  std::string first_failure_;
  std::chrono::steady_clock::time_point started_ = std::chrono::steady_clock::now();
};

}  // namespace sarlut::process
