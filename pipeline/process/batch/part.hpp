#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "drivers/recording/open_recording.hpp"
#include "drivers/recording/source/reader.hpp"
#include "pipeline/beacon/burst.hpp"
#include "pipeline/receive/setup/settings.hpp"

namespace sarlut::batch {

/// A stretch of one recording that one worker receives. It owns all that the receiver delivers between its
/// first checkpoints at or after `from` and `until`, so neighbouring parts neither share nor miss anything.
struct Part {
  std::string path;
  std::optional<UtcTime> from;   ///< Empty for the start.
  std::optional<UtcTime> until;  ///< Empty for the end.
  /// Received before `from` too, for the receiver to gain the memory of earlier bursts that it would have
  /// had.
  double lead_in_s = 0.0;
  /// What a single process would know of its satellites by now, from this recording and those before it.
  std::vector<calibration::ElementSet> element_sets;
  /// Of the first channel, as rank 0 sees it. A host in another time zone may read the name differently.
  std::optional<UtcTime> start;
  bool pictured = true;
};

/// One channel's waterfall, with times from its sample 0.
struct PartPicture {
  std::size_t channel = 0;
  double low_hz = 0.0;
  double high_hz = 0.0;
  double row_seconds = 0.0;
  std::vector<float> levels_db;
};

struct PartResult {
  /// The receiver's memory at either end; empty where the recording starts or ends instead. A part goes on
  /// from the one before it only if they agree.
  std::optional<std::uint64_t> memory_at_start;
  std::optional<std::uint64_t> memory_at_end;
  bool from_start = true;             ///< Nothing was skipped, so no longer lead-in would change it.
  std::vector<beacon::Burst> bursts;  ///< Of all kinds, in their order of delivery.
  std::optional<UtcTime> complete_until;
  std::vector<PartPicture> pictures;
  std::vector<std::string> warnings;
  receive::Counters counters;
  receive::StageSeconds seconds;  ///< With the overlap.
  double signal_seconds = 0.0;
  std::optional<std::string> error;
};

/// How every worker opens and receives recordings.
struct Method {
  drivers::RecordingOverrides overrides;
  receive::Settings receiver;  ///< With the user's orbits.
};

/// Adds the orbits that a recording holds, if they can be read.
void add_recorded_orbits(const drivers::RecordingInfo& info, calibration::OrbitCatalogue& orbits);

/// Equal parts of at most `part_s` seconds of stored samples besides their lead-in, without element sets.
[[nodiscard]] std::vector<Part> split_recording(const drivers::Reader& recording, double part_s);

/// Whatever goes wrong is in the result, which is empty only if `method.receiver.stop` cut the part short.
[[nodiscard]] std::optional<PartResult> receive_part(const Part& part, const Method& method);

}  // namespace sarlut::batch
