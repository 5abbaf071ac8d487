#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "drivers/recording/source/encoding.hpp"
#include "drivers/recording/source/recording.hpp"

namespace sarlut::drivers {

inline constexpr std::size_t max_sigmf_meta_bytes = 16 << 20;

/// One entry of `captures`.
struct SigmfSegment {
  std::int64_t sample_start = 0;
  std::int64_t header_bytes = 0;
  std::optional<std::int64_t> global_index;
  std::optional<double> frequency_hz;
  std::optional<UtcTime> time;
  double time_resolution_s = 1.0;  ///< The weight of the last digit of `time`.
};

/// What a `.sigmf-meta` file says. The `sarlut:` extension carries what a capture has and SigMF lacks.
struct SigmfMeta {
  RowLayout layout;
  std::size_t channels = 1;
  std::optional<double> sample_rate_hz;
  std::string dataset;  ///< The name of a foreign data file, or empty.
  std::int64_t offset = 0;
  std::int64_t trailing_bytes = 0;
  std::vector<SigmfSegment> segments;  ///< At least one, in order.

  std::string channel_name;
  std::optional<calibration::Link> link;
  std::optional<int> norad_id;
  double start_sigma_s = 0.0;
  RecordingInfo station;  ///< Only the station, orbits and reference beacons.
};

/// Throws std::invalid_argument with the cause.
[[nodiscard]] SigmfMeta parse_sigmf_meta(std::string_view text);

}  // namespace sarlut::drivers
