#pragma once

#include <optional>
#include <string>
#include <vector>

#include "calibration/base/utc.hpp"
#include "pipeline/locate/results/solution.hpp"

namespace sarlut::locate {

/// Where one or more passes put a source.
struct SourcePlace {
  double lat_deg = 0.0;
  double lon_deg = 0.0;
  double expected_error_km = 0.0;  ///< Holds it 95 % of the time.
};

/// One carrier in one pass: a line of `interferers.jsonl`.
struct Interferer {
  std::optional<double> frequency_hz;  ///< As sent. Empty where the recording's centre is unknown.
  std::vector<Position> positions;     ///< A, then B.
  UtcTime first_heard;
  UtcTime last_heard;
  UtcTime tca;
  int norad_id = 0;
  std::string channel;
  double cn0_dbhz = 0.0;  ///< The median.
  double drift_hz_per_min = 0.0;
  double residual_sigma_hz = 0.0;
  std::vector<std::string> doubts;

  // From matching it with earlier passes.
  int source = 0;                    ///< Counts the run's sources from 1.
  int passes = 1;                    ///< In which that source has been located so far.
  std::optional<SourcePlace> place;  ///< Once the passes agree on one side.
};

}  // namespace sarlut::locate
