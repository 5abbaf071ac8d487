#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "calibration/channel_errors.hpp"
#include "calibration/link.hpp"
#include "calibration/site.hpp"
#include "calibration/utc.hpp"
#include "pipeline/locate/allowances.hpp"

namespace sarlut::alerts {

/// What a calibration message (SIT 417) says of a satellite's processor.
struct SarpCalibration {
  int norad_id = 0;
  calibration::UtcTime wrap_time;  ///< Any time at which its time code was zero.
  std::optional<double> oscillator_hz;
};

struct Station {
  std::optional<calibration::Site> site;
  int id = 0;  ///< Country code and one digit; 0 if it has none.
  /// By default the MCC of the station's country: `id` with a last digit of 0.
  std::optional<int> destination;
  int first_message_number = 1;
  std::vector<calibration::ReferenceBeacon> reference_beacons;  ///< They are located, but raise no alert.
  locate::Allowances allowances;
  /// For a live station. On a low-orbit link the first burst raises an unlocated alert, and the first
  /// position leaves at once, ahead of the final one. Otherwise a pass gives one alert for each beacon, at
  /// its end.
  bool alert_early = false;
  std::vector<SarpCalibration> sarp_calibrations;
  /// What is known of MEO channels before a reference beacon is heard, by the channel's or satellite's name.
  std::map<std::string, calibration::Estimate> channel_delays_s;
  std::map<std::string, calibration::Estimate> channel_offsets_hz;
  std::optional<double> vertical_tecu;  ///< For MEO positions, in place of the ionosphere's model.
};

struct Channel {
  std::string name;  ///< As in Burst::channel.
  calibration::Link link = calibration::Link::direct;
  std::optional<int> norad_id;
  bool start_known = true;   ///< False where times count from 1970.
  bool center_known = true;  ///< False where Burst::frequency_hz is only an offset.
  /// The clock's error against UTC, beyond the station's allowance: about 1 for a start read off a file's
  /// name. When a radio loses an unknown number of samples, add its channel again with a larger figure.
  double start_sigma_s = 0.0;
  double clock_rate_sigma = 0.0;  ///< The sample rate's relative error, likewise.
  /// Of the error that all its frequencies share, where that is known without a reference beacon.
  std::optional<double> frequency_error_sigma_hz;
  /// On a MEO link: where 406.05 MHz appears, in the terms of Burst::frequency_hz. By default at the
  /// satellite's downlink frequency.
  std::optional<double> band_center_hz;
  /// What a file holds. Only within it can the channel be called dead.
  std::optional<calibration::UtcTime> start;
  std::optional<calibration::UtcTime> end;
  /// Files that follow may hold the same minutes through other satellites, so its MEO bursts wait for
  /// `finish`.
  bool awaits_other_files = false;
};

}  // namespace sarlut::alerts
