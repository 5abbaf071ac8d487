#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "calibration/base/site.hpp"
#include "calibration/base/utc.hpp"
#include "pipeline/locate/results/solution.hpp"

namespace sarlut::locate {

/// One transmission as the satellite heard it.
struct DopplerPoint {
  UtcTime time;
  double frequency_hz = 0.0;
  double residual_hz = 0.0;  ///< Measured less modelled, for position A.
  bool used = true;          ///< False for an outlier.
};

/// The model for position A, sampled evenly over the bursts and the closest approach.
struct CurvePoint {
  UtcTime time;
  double frequency_hz = 0.0;
  Site satellite;  ///< Together, the ground track.
};

/// What only a Doppler solution has. The figures are those of position A.
struct DopplerDetails {
  UtcTime tca;
  int norad_id = 0;
  std::string satellite;  ///< Such as `Metop-B (38771)`.
  std::string channel;    ///< The one that gave the most bursts.
  double cross_track_deg = 0.0;
  std::optional<double> frequency_hz;  ///< As sent; the bias is this less 406.025 MHz. Empty with no centre.
  double frequency_sigma_hz = 0.0;
  double drift_hz_per_min = 0.0;
  double residual_sigma_hz = 0.0;
  int window_factor = 0;
  std::vector<DopplerPoint> points;
  std::vector<CurvePoint> curve;
};

/// One satellite's part in a TOA and FOA solution: its latest burst, seen from the first position.
struct SatelliteView {
  std::string channel;
  std::string satellite;
  double azimuth_deg = 0.0;
  double elevation_deg = 0.0;
  double time_residual_s = 0.0;
  double frequency_residual_hz = 0.0;
  bool used = true;  ///< False for an outlier, or a channel that is left out.
};

/// What only a TOA and FOA solution has. The figures are those of the first position.
struct ArrivalDetails {
  UtcTime first_time;         ///< Of the transmissions used.
  UtcTime time;               ///< Of the last of them, for which the position holds.
  int packets = 0;            ///< Bursts used, counted once in each channel.
  double frequency_hz = 0.0;  ///< As sent.
  double height_m = 0.0;
  double moving_probability = 0.0;
  double east_m_per_s = 0.0;  ///< Zero unless the beacon is more likely moving than still.
  double north_m_per_s = 0.0;
  std::vector<SatelliteView> views;
};

/// One solution: a line of `locations.jsonl`.
struct Location {
  std::string hex_id;   ///< Empty for a beacon whose message fails its code.
  std::string message;  ///< The best one heard.
  UtcTime last_burst_time;

  int bursts = 0;                   ///< Transmissions used.
  std::vector<Position> positions;  ///< Most probable first.
  double expected_error_km = 0.0;   ///< That of the first position.
  std::vector<std::string> doubts;  ///< Why to treat it with care, in a few words each. Mostly empty.
  std::optional<DopplerDetails> doppler;
  std::optional<ArrivalDetails> arrival;
  std::vector<std::uint64_t> burst_ids;  ///< Of all that the solver was given, outliers included.

  [[nodiscard]] const char* method() const { return arrival ? "toa-foa" : "doppler"; }
};

}  // namespace sarlut::locate
