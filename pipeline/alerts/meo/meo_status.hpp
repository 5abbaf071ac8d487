#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "calibration/base/names.hpp"
#include "calibration/base/utc.hpp"

namespace sarlut::alerts {

/// A channel's errors, with their standard deviations. Only differences between channels move a position.
struct CalibrationPoint {
  UtcTime time;
  double delay_s = 0.0;
  double delay_sigma_s = 0.0;
  double frequency_hz = 0.0;
  double frequency_sigma_hz = 0.0;
};

/// From `dead` on, the channel is left out of positions.
enum class MeoChannelState { calibrated, uncalibrated, dead, bad_clock, bad_orbit, unusable };
constexpr auto names_of(MeoChannelState /*kind*/) {
  return std::array{"calibrated", "uncalibrated", "dead", "bad_clock", "bad_orbit", "unusable"};
}

struct MeoChannelStatus {
  std::string name;
  std::optional<int> norad_id;
  MeoChannelState state = MeoChannelState::uncalibrated;
  std::string cause;  ///< Why it is left out.
  std::int64_t bursts = 0;
  std::int64_t rejected_bursts = 0;  ///< Outliers in time or frequency.
  std::int64_t steps = 0;            ///< Jumps of its clock or oscillator.
  std::optional<CalibrationPoint> now;
  std::vector<CalibrationPoint> history;  ///< After each of the latest reference bursts, oldest first.
};

/// A reference beacon's distance from where one transmission placed it, before that calibrated anything.
struct ReferenceCheck {
  UtcTime time;
  std::string hex_id;
  double error_km = 0.0;
  double expected_error_km = 0.0;
};

/// The state of the channels on medium-orbit links. All is empty if there are none.
struct MeoStatus {
  std::vector<MeoChannelStatus> channels;
  std::vector<ReferenceCheck> checks;     ///< The latest, oldest first.
  std::optional<double> median_error_km;  ///< Of the checks: the station's quality figure.
  std::optional<double> error_95_km;
};

}  // namespace sarlut::alerts
