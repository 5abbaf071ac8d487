#pragma once

#include <optional>
#include <string>

#include "calibration/base/site.hpp"
#include "calibration/base/utc.hpp"
#include "calibration/channels/link.hpp"

namespace sarlut::calibration {

/// One receiver on one link, for as long as nothing about it changes. Each burst points to its channel, which
/// holds all that a solver must know besides the measurement itself.
struct Channel {
  std::string name;
  Link link = Link::direct;
  std::optional<int> norad_id;
  std::optional<Site> station;
  std::optional<int> station_id;
  std::string input;         ///< The recording, radio or table that its bursts came from.
  bool start_known = true;   ///< False where times count from 1970.
  bool center_known = true;  ///< False where a burst's frequency is only an offset.
  /// The clock's error against UTC, beyond the station's allowance: large for a start that was typed, or read
  /// off a file's name. When a radio loses an unknown number of samples, it goes on as a new channel with a
  /// larger figure.
  double start_sigma_s = 0.0;
  double clock_rate_sigma = 0.0;  ///< The sample rate's relative error, likewise.
  /// Of the error that all its frequencies share, where that is known without a reference beacon.
  std::optional<double> frequency_error_sigma_hz;
  /// On a MEO link: where 406.05 MHz appears, in the terms of a burst's frequency. By default at the
  /// satellite's downlink frequency.
  std::optional<double> band_center_hz;
  /// The time that the input covers. Only within it can the channel be called dead.
  std::optional<UtcTime> start;
  std::optional<UtcTime> end;
  /// Ten minutes or more of that time are missing, as between the passes of one capture.
  bool has_pauses = false;
  /// Files that follow may hold the same minutes through other satellites, so its MEO bursts wait until all
  /// inputs have been read.
  bool awaits_other_files = false;

  bool operator==(const Channel&) const = default;
  auto operator<=>(const Channel&) const = default;

  /// Whether the two are one receiver, perhaps in different files or on different satellites.
  [[nodiscard]] bool is_same_receiver(const Channel& other) const {
    return name == other.name && station == other.station;
  }
};

}  // namespace sarlut::calibration
