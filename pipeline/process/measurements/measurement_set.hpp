#pragma once

#include <map>
#include <nlohmann/json.hpp>
#include <optional>
#include <set>
#include <string>

#include "pipeline/process/engine/run.hpp"
#include "pipeline/process/measurements/burst_sorter.hpp"
#include "pipeline/process/measurements/measurement_reader.hpp"

namespace sarlut::process {

/// The finest steps in which a table gives its values. No measurement of that table is more precise.
struct TableSteps {
  double time_s = 0.0;
  double frequency_hz = 0.0;
};

/// The measurements of all of a run's inputs. It checks and completes each, and once all are there takes them
/// into the run in order of time, each once.
class MeasurementSet {
 public:
  explicit MeasurementSet(Run& run) : run_(run) {}

  /// `record` has the fields of `bursts.jsonl`. Returns false if its message fails its code. Throws
  /// std::invalid_argument with the field and the cause.
  bool add(nlohmann::json record);
  void set_steps(const std::string& input, const TableSteps& steps) { steps_[input] = steps; }
  [[nodiscard]] bool empty() const { return spans_.empty(); }

  /// `known` holds the orbits and reference beacons that came with the inputs.
  void locate(drivers::RecordingInfo known);

 private:
  using ChannelPointer = std::shared_ptr<const calibration::Channel>;
  struct Span {
    UtcTime first;
    UtcTime last;
  };

  void fill_in_from_options(nlohmann::json& record);
  void keep(beacon::Burst burst);
  /// What each channel becomes, now that all rows are known.
  std::map<ChannelPointer, ChannelPointer> settle_channels();
  template <typename Value, typename Field>
  void apply_option(const std::string& name, const std::optional<Value>& given,
                    Field calibration::Channel::*field, std::vector<calibration::Channel>& channels);

  Run& run_;
  beacon::ChannelPool channels_;
  BurstSorter sorter_{channels_};
  std::map<ChannelPointer, Span> spans_;
  std::map<std::string, TableSteps> steps_;
  MeasurementReader reader_;
  std::set<std::string> options_that_filled_in_;
  std::int64_t count_ = 0;
};

}  // namespace sarlut::process
