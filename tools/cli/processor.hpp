#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>

#include "pipeline/alerts/alerter.hpp"
#include "pipeline/output/folder.hpp"
#include "tools/cli/process_options.hpp"

namespace sarlut::cli {

/// What a command hears of a run while it goes on. Called one at a time; any may be left empty.
struct ProcessListeners {
  std::function<void(const drivers::RecordingInfo&)> opened;
  std::function<void(const beacon::Burst&)> burst;
  std::function<void(const sit::Message&)> message;
  std::function<void(const alerts::Interferer&)> interferer;
  std::function<void(const graph::Progress&)> progress;
  std::function<void(const std::string&)> warning;  ///< One line, with the file's name.
  std::function<void(const std::string&)> error;    ///< Likewise.
};

class ProgressBar;

/// Listeners that print warnings and errors, clear of the bar.
[[nodiscard]] ProcessListeners printing_listeners(ProgressBar& bar);

/// Takes recordings, one after another, to bursts, positions and SIT messages in one output folder.
class Processor {
 public:
  using Receive = std::function<decltype(graph::receive)>;

  Processor(ProcessSettings settings, ProcessListeners listeners);

  /// A bad recording costs only itself, from the damage on. Returns false once the run cannot go on: it was
  /// interrupted, or its results cannot be written.
  bool process(const std::filesystem::path& input, const Receive& receiver = graph::receive);

  /// Reports the beacons that are left and writes the summary. Returns whether all went without error.
  bool finish();

  [[nodiscard]] const output::BeaconTally& tally() const { return folder_ ? folder_->tally() : tally_; }
  /// A copy of all that is known so far.
  [[nodiscard]] std::shared_ptr<const calibration::OrbitCatalogue> orbits();
  /// Whether any recording could be opened.
  [[nodiscard]] bool has_results() const { return has_results_; }

 private:
  void load_orbit_file(const std::filesystem::path& path);
  void adopt(const drivers::RecordingInfo& info);
  void receive(drivers::Recording& recording, output::InputSummary& summary, const Receive& receiver);
  template <typename Record>
  void keep(const Record& record);
  void keep_invalid(const alerts::Location& location);
  void keep_interferer(const alerts::Interferer& interferer);
  void warn(const std::string& text);
  void fail(std::optional<std::string>& where, const std::string& text);

  ProcessSettings settings_;
  ProcessListeners listeners_;
  std::optional<output::OutputFolder> folder_;
  output::BeaconTally tally_;  ///< Where there is no folder.
  alerts::Alerter alerter_;
  output::RunSummary summary_;
  output::InputSummary* current_ = nullptr;  ///< To which warnings belong.
  graph::Counters counters_;
  graph::StageSeconds seconds_;
  int last_interferer_ = 0;  ///< The latest source that has been told of.
  bool has_results_ = false;
  bool failed_ = false;
  std::chrono::steady_clock::time_point started_ = std::chrono::steady_clock::now();
};

/// What the Alerter must know of a channel.
[[nodiscard]] alerts::Channel alert_channel(const drivers::ChannelInfo& info);

}  // namespace sarlut::cli
