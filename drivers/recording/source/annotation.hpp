#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace sarlut::drivers {

/// A burst marked in a recording.
struct Annotation {
  std::int64_t first = 0;  ///< A sample index as in `SampleRun`; for the writers, a stored row.
  std::int64_t count = 0;
  std::string hex_id;
  std::string message;
  std::optional<double> frequency_hz;  ///< Where it lies in the recording's own spectrum.
  double bandwidth_hz = 0.0;
};

}  // namespace sarlut::drivers
