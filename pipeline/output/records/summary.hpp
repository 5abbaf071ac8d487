#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "drivers/recording/source/recording.hpp"
#include "pipeline/alerts/leo/pass_report.hpp"
#include "pipeline/alerts/meo/meo_status.hpp"
#include "pipeline/diagnosis/diagnosis.hpp"

namespace sarlut::output {

struct InputSummary {
  drivers::RecordingInfo info;       ///< With all warnings. Just its name, for a file that did not open.
  std::optional<std::string> error;  ///< What ended the reading early.
  std::vector<diagnosis::Diagnosis> diagnoses;  ///< One for each channel, or none.
};

using Setting = std::variant<bool, std::int64_t, double, std::string, std::vector<std::string>>;

/// What `summary.json` says of a run. The lists keep their order, and their names are in snake_case.
struct RunSummary {
  std::string version;
  bool interrupted = false;
  std::optional<std::string> error;   ///< What ended the whole run early.
  std::vector<std::string> warnings;  ///< Those that belong to no single input.
  std::vector<InputSummary> inputs;
  std::vector<std::pair<std::string, Setting>> settings;
  /// The folder adds `bursts`, `beacons`, `locations` and `sit_messages`, from what it has written.
  std::vector<std::pair<std::string, std::int64_t>> counters;
  std::vector<std::pair<std::string, double>> stage_seconds;  ///< Summed over the threads.
  double signal_seconds = 0.0;                                ///< Summed over the channels.
  double wall_seconds = 0.0;
  double cpu_seconds = 0.0;
  alerts::MeoStatus meo;
  std::vector<alerts::PassReport> passes;
};

}  // namespace sarlut::output
