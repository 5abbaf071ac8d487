#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "dsp/core/waterfall.hpp"
#include "pipeline/event/event.hpp"
#include "pipeline/output/beacons/tally.hpp"
#include "pipeline/output/records/summary.hpp"
#include "pipeline/sit/writer.hpp"

namespace sarlut::output {

/// The results of one run, as docs/output.md describes them. One thread at a time may use it. Every failure
/// is a drivers::FileError, after which the files hold only whole records and `finish` may still be called.
class OutputFolder {
 public:
  /// Makes the folder and removes the results of an earlier run, so open the first input before it. It
  /// refuses, and changes nothing, if another run is using the folder or a foreign file has a result's name.
  explicit OutputFolder(const std::filesystem::path& path,
                        sit::LineEnding sit_ending = sit::LineEnding::cr_lf);
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;
  ~OutputFolder();

  /// A burst, a location, an interferer or a SIT message is in its file when the call returns.
  void add(const Event& event);

  /// Whole lines for `quality.jsonl`.
  void add_quality_records(std::string_view lines);

  /// As BeaconTally::mark_reference.
  void mark_reference(const std::string& hex_id);

  /// For the report, after the channel's last burst and before the next input's first. `start` is the time of
  /// sample 0, on the clock of the bursts.
  void add_waterfall(const std::string& input, const std::string& channel, UtcTime start,
                     const dsp::Waterfall& waterfall);

  /// Writes the position files, the report and, last, the summary. Call it for an interrupted run too.
  void finish(const RunSummary& summary);

  /// Of all that was added.
  [[nodiscard]] const BeaconTally& tally() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace sarlut::output
