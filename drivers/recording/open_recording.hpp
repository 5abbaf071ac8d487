#pragma once

#include <atomic>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "drivers/recording/source/recording.hpp"

namespace sarlut::drivers {

inline constexpr double lowest_sample_rate_hz = 8e3;
inline constexpr double highest_sample_rate_hz = 100e6;
inline constexpr double highest_center_frequency_hz = 100e9;

/// What the user knows. It wins over the file's metadata and name, and a conflict becomes a warning.
struct RecordingOverrides {
  std::optional<std::string> format;  ///< A name that `parse_format_name` accepts.
  std::optional<double> sample_rate_hz;
  std::optional<double> center_frequency_hz;
  std::optional<calibration::UtcTime> start_time;
  std::optional<calibration::Link> link;
  std::optional<int> norad_id;
  std::optional<calibration::Site> station;
  std::optional<int> station_id;
  bool swap_iq = false;
  const std::atomic<bool>* stop = nullptr;  ///< Once true, a read that waits on a pipe ends the recording.
};

/// Opens a recording of any known kind; `-` is standard input. Every channel of the result has a sample rate
/// within the limits above. Throws FileError.
[[nodiscard]] std::unique_ptr<Recording> open_recording(const std::filesystem::path& path,
                                                        const RecordingOverrides& overrides = {});

/// The recordings that the user's inputs stand for, each once. Inputs keep their order, and a folder gives
/// the recordings in and below it, sorted. Throws FileError for a folder that holds none. A missing file
/// stays in the list, so that it costs only itself when it is opened.
[[nodiscard]] std::vector<std::filesystem::path> list_recordings(
    const std::vector<std::filesystem::path>& inputs);

}  // namespace sarlut::drivers
