#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include <cmath>
#include "calibration/base/site.hpp"
#include "calibration/base/utc.hpp"
#include "calibration/channels/channel.hpp"
#include "calibration/channels/channel_errors.hpp"
#include "calibration/channels/reference_beacon.hpp"
#include "calibration/terrain/world_relief.hpp"
#include "pipeline/locate/priors/allowances.hpp"

namespace sarlut::alerts {

using calibration::Channel;

/// What a calibration message (SIT 417) says of a satellite's processor.
struct SarpCalibration {
  int norad_id = 0;
  UtcTime wrap_time;  ///< Any time at which its time code was zero.
  std::optional<double> oscillator_hz;
};

struct Station {
  std::optional<Site> site;  ///< Of a live station. A position rests on its channels' own.
  int id = 0;                ///< Country code and one digit; 0 if it has none.
  /// By default the MCC of the station's country: `id` with a last digit of 0.
  std::optional<int> destination;
  int first_message_number = 1;
  std::vector<calibration::ReferenceBeacon> reference_beacons;  ///< They are located, but raise no alert.
  locate::Allowances allowances{.terrain = calibration::world_relief()};
  std::optional<double> clock_error_s;  ///< As the user states it. It overrules what recordings say.
  /// For a live station. On a low-orbit link the first burst raises an unlocated alert, and the first
  /// position leaves at once, ahead of the final one. Otherwise a pass gives one alert for each beacon, at
  /// its end.
  bool alert_early = false;
  /// A satellite's processor may play back, up to two days later, a burst that its repeater has relayed. If
  /// no such record can come, relayed bursts need not be remembered for so long.
  bool expects_sarp_records = true;
  std::vector<SarpCalibration> sarp_calibrations;
  /// What is known of MEO channels before a reference beacon is heard, by the channel's or satellite's name.
  std::map<std::string, calibration::Estimate> channel_delays_s;
  std::map<std::string, calibration::Estimate> channel_offsets_hz;
  std::optional<double> vertical_tecu;  ///< For MEO positions, in place of the ionosphere's model.

  /// Of a channel's times against UTC, before anything has checked them.
  [[nodiscard]] double clock_sigma_s(const Channel& channel) const {
    return clock_error_s.value_or(std::hypot(allowances.time_s, channel.start_sigma_s));
  }

  /// Null for any other beacon.
  [[nodiscard]] const calibration::ReferenceBeacon* find_reference(std::string_view hex_id) const {
    const auto found = std::ranges::find(reference_beacons, hex_id, &calibration::ReferenceBeacon::plain_id);
    return found == reference_beacons.end() ? nullptr : &*found;
  }
};

}  // namespace sarlut::alerts
