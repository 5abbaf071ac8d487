#pragma once

#include <atomic>
#include <optional>
#include <string>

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
  std::optional<UtcTime> start_time;
  std::optional<calibration::Link> link;
  std::optional<int> norad_id;
  std::optional<Site> station;
  std::optional<int> station_id;
  bool swap_iq = false;
  const std::atomic<bool>* stop = nullptr;  ///< Once true, a read that waits on a pipe ends the recording.
};

}  // namespace sarlut::drivers
