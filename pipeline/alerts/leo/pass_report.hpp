#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "calibration/base/names.hpp"
#include "calibration/base/utc.hpp"

namespace sarlut::alerts {

enum class PassState {
  unchecked,     ///< No curve says enough, so satellite and time are as stated.
  calibrated,    ///< A curve has named the satellite and measured the clock.
  misplaced,     ///< It has, but only with the station or the orbit kilometres from where it is said to be.
  contradicted,  ///< The stated satellite and time are wrong, and no others were found.
};
constexpr auto names_of(PassState /*kind*/) {
  return std::array{"unchecked", "calibrated", "misplaced", "contradicted"};
}

/// What one low pass has shown of its own satellite and clock.
struct PassReport {
  std::string channel;
  std::string input;
  UtcTime first_time;  ///< Of its curves, on the recording's clock.
  UtcTime last_time;
  PassState state = PassState::unchecked;
  std::optional<int> norad_id;
  std::optional<int> stated_norad_id;
  // These are zero unless a curve was fitted.
  double clock_correction_s = 0.0;  ///< To be added to the recording's times.
  double clock_sigma_s = 0.0;
  double ahead_km = 0.0;              ///< Of the satellite against its orbit.
  double along_track_sigma_km = 0.0;  ///< What clock and orbit together still leave open.
  double residual_hz = 0.0;           ///< Of the first curve.
  bool by_downlink = false;
  std::vector<std::string> reference_beacons;  ///< Those that were used.

  /// All of it in a line, for people.
  [[nodiscard]] std::string sentence() const;
};

}  // namespace sarlut::alerts
