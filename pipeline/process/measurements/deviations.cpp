#include "pipeline/process/measurements/deviations.hpp"

#include <algorithm>
#include <cmath>

namespace sarlut::process {
namespace {

/// What a station must reach for its weakest bursts.
struct AccuracyLimit {
  double cn0_dbhz;
  double time_sigma_s;
  double frequency_sigma_hz;
};

// Those of a MEOLUT (C/S T.019, 5.2 and 5.8.1), which serve for the other links too.
constexpr AccuracyLimit first_generation_limit{34.8, 25e-6, 0.2};
constexpr AccuracyLimit second_generation_limit{30.55, 1e-6, 0.2};
/// Oscillators and filters, and not noise, limit the measurement of a strong burst.
constexpr double least_share_of_limit = 0.25;

}  // namespace

void assume_deviations(beacon::Burst& burst) {
  if (!burst.frequency_hz) {
    return;
  }
  const AccuracyLimit& limit = burst.generation == 1 ? first_generation_limit : second_generation_limit;
  // Errors that come from noise fall with the square root of C/N0.
  const double share =
      std::max(std::pow(10.0, (limit.cn0_dbhz - burst.cn0_dbhz.value_or(limit.cn0_dbhz)) / 20.0),
               least_share_of_limit);
  if (burst.time_sigma_s == 0.0) {
    burst.time_sigma_s = share * limit.time_sigma_s;
  }
  if (burst.frequency_sigma_hz == 0.0) {
    burst.frequency_sigma_hz = share * limit.frequency_sigma_hz;
  }
}

}  // namespace sarlut::process
