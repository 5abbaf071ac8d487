#pragma once

#include <optional>
#include <string>

#include "calibration/utc.hpp"

namespace sarlut::beacon {

/// The middle of a second-generation burst, where neither chip rate nor sweep adds to the errors.
struct BurstMiddle {
  calibration::UtcTime time;
  double frequency_hz = 0.0;
  double time_sigma_s = 0.0;
  double frequency_sigma_hz = 0.0;
};

/// The carrier of a phase-modulated downlink around the time of a burst.
struct DownlinkCarrier {
  double carrier_offset_hz = 0.0;  ///< From where the recording's centre puts the nominal carrier.
  bool stepped = false;            ///< It jumped, as it does when the radio is retuned.
  /// What the burst's frequency gained from taking that offset for Doppler shift. Zero where the orbit and
  /// the station's place gave the shift.
  double correction_hz = 0.0;
};

/// Of a burst that a satellite's own processor decoded. Its time and frequency are those on board.
struct SarpOrigin {
  int time_code = 0;
  bool playback = false;
  double level_dbm = 0.0;
  bool dated = false;  ///< If not, the burst's time is only that of its record's arrival.
};

/// One decoded burst in one channel. docs/output.md defines the fields that `bursts.jsonl` shares with it.
struct Burst {
  calibration::UtcTime time;  ///< Arrival of the end of bit 24; second generation: of the first chip.
  std::string channel;
  int generation = 1;
  std::string message;  ///< 30 hex digits (bits 25-144), or 51. A lost second field has ones in bits 113-144.
  std::string hex_id;
  bool self_test = false;
  bool complete = false;
  std::optional<double> frequency_hz;  ///< Empty for audio. An offset where the centre is unknown.
  std::optional<double> cn0_dbhz;
  int corrected_bits = 0;
  int combined = 1;

  // Standard deviations of the measurement alone, without the beacon's own instability. Zero for audio.
  double time_sigma_s = 0.0;
  double frequency_sigma_hz = 0.0;
  double frequency_rate_hz_per_s = 0.0;
  double frequency_rate_sigma_hz_per_s = 0.0;
  std::optional<BurstMiddle> middle;
  std::optional<DownlinkCarrier> downlink;
  std::optional<SarpOrigin> sarp;
};

}  // namespace sarlut::beacon
