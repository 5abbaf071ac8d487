#pragma once

#include <filesystem>
#include <nlohmann/json.hpp>
#include <vector>

#include "calibration/channels/channel.hpp"
#include "drivers/recording/source/recording.hpp"

namespace sarlut::process {

/// What the `summary.json` beside a `bursts.jsonl` says of the recordings behind it.
class EarlierRun {
 public:
  /// It knows nothing where there is no summary. Throws drivers::FileError for a damaged one.
  explicit EarlierRun(const std::filesystem::path& bursts_file);
  EarlierRun() = default;

  /// With their orbits and reference beacons.
  [[nodiscard]] const std::vector<drivers::RecordingInfo>& recordings() const { return recordings_; }

  /// Version 0.1.0 wrote only the channel's name with each burst. This adds the rest from the summary. Throws
  /// std::invalid_argument if several recordings could have brought the burst.
  void describe_channel_of(nlohmann::json& record) const;

 private:
  std::vector<drivers::RecordingInfo> recordings_;
  std::vector<calibration::Channel> channels_;
};

}  // namespace sarlut::process
