#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "calibration/base/utc.hpp"
#include "calibration/channels/channel.hpp"

namespace sarlut::beacon {

/// The middle of a second-generation burst, where neither chip rate nor sweep adds to the errors.
struct BurstMiddle {
  UtcTime time;
  double frequency_hz = 0.0;
  double time_sigma_s = 0.0;
  double frequency_sigma_hz = 0.0;
};

/// A point of a downlink's own Doppler curve.
struct CarrierLook {
  UtcTime time;
  double carrier_offset_hz = 0.0;
};

/// The carrier of a phase-modulated downlink around the time of a burst.
struct DownlinkCarrier {
  double carrier_offset_hz = 0.0;  ///< From where the recording's centre puts the nominal carrier.
  bool stepped = false;            ///< It jumped, as it does when the radio is retuned.
  /// The downlink's Doppler shift also moves the subcarrier. This is what the burst's frequency gained from
  /// undoing that.
  double correction_hz = 0.0;
  bool by_orbit =
      false;  ///< The orbit and the station's place gave that shift, and not the carrier's offset.
  double subcarrier_hz = 0.0;
  /// The latest look before the burst, so that a file of bursts alone holds most of the curve.
  std::optional<CarrierLook> look;
};

/// What a downlink's curve has shown of its recording.
struct RecordingClock {
  double correction_s = 0.0;  ///< To be added to its times.
  double sigma_s = 0.0;
  std::optional<int> norad_id;
};

/// Of a burst that a satellite's own processor decoded. Its time and frequency are those on board.
struct SarpOrigin {
  int time_code = 0;
  bool playback = false;
  double level_dbm = 0.0;
  bool dated = false;          ///< If not, the burst's time is only that of its record's arrival.
  int first_field_errors = 0;  ///< From 2 on, another transmission must bear the field out.
  /// The whole message, where its second field had two errors. It holds if another transmission agrees.
  std::string unconfirmed_message;
  /// Of the recording whose clock dated it, which may be hours later. No correction if a calibration message
  /// did.
  std::optional<RecordingClock> clock;
};

enum class BurstKind {
  message,  ///< Its identity is decoded. The other kinds come only from low-orbit links.
  invalid,  ///< Clear bits that fail their code, so it has no `hex_id`.
  carrier,  ///< One look at a steady carrier, which may be an interferer's. It has no message.
  /// A record of a satellite's processor, perhaps a repeat. Its time is that of the record's arrival, and its
  /// frequency is for the nominal oscillator.
  sarp_record,
  /// One look at the carrier of a low satellite's downlink. It has only a time and `downlink`, where
  /// `stepped` tells of a jump since the look before.
  downlink,
};

/// One burst in one channel, with all that a solver needs. docs/output.md defines the fields, which
/// `bursts.jsonl` shares with it.
struct Burst {
  UtcTime time;  ///< Arrival of the end of bit 24; second generation: of the first chip.
  std::shared_ptr<const calibration::Channel> channel;
  BurstKind kind = BurstKind::message;
  int generation = 1;
  std::string message;  ///< 30 hex digits (bits 25-144), or 51. A lost second field has ones in bits 113-144.
  std::string hex_id;
  bool self_test = false;
  bool complete = false;
  std::optional<double> frequency_hz;  ///< Empty for audio. An offset where the centre is unknown.
  std::optional<double> cn0_dbhz;
  int corrected_bits = 0;
  int combined = 1;

  // Standard deviations of the measurement alone, without the beacon's own instability.
  // Zero where they are unknown, as is the rate.
  double time_sigma_s = 0.0;
  double frequency_sigma_hz = 0.0;
  double frequency_rate_hz_per_s = 0.0;
  double frequency_rate_sigma_hz_per_s = 0.0;
  std::optional<BurstMiddle> middle;
  std::optional<DownlinkCarrier> downlink;
  std::optional<SarpOrigin> sarp;
  std::optional<std::int64_t> input_row;  ///< Where the channel's input is a table.
  bool late = false;                      ///< A later burst helped to decode it, and was passed on before it.
};

}  // namespace sarlut::beacon
