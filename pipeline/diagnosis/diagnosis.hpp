#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

/// Why a channel hears little or nothing. docs/diagnosis.md explains the figures and the causes.
namespace sarlut::diagnosis {

/// Where several hold, the first is named.
enum class Cause {
  none,
  no_signal,
  clipping,
  too_little_gain,
  wrong_rate,
  swapped_iq,
  mistuned,
  no_carrier,
  weak_downlink,
  no_repeater,
  unreadable_bursts,
  only_noise,
};
constexpr auto names_of(Cause /*kind*/) {
  return std::array{"none",          "no_signal",   "clipping",          "too_little_gain",
                    "wrong_rate",    "swapped_iq",  "mistuned",          "no_carrier",
                    "weak_downlink", "no_repeater", "unreadable_bursts", "only_noise"};
}

struct CarrierPoint {
  double time_s = 0.0;     ///< From the first sample.
  double offset_hz = 0.0;  ///< From its nominal place.
  double cn0_dbhz = 0.0;
};

struct Diagnosis {
  std::string channel;
  // Each is empty where it could not be measured. dBFS is against a tone at full scale.
  std::optional<double> level_dbfs;
  std::optional<double> clipped_percent;
  std::optional<double> noise_dbfs_per_hz;
  std::optional<double> dc_dbfs;
  std::optional<double> image_db;            ///< Against the signal that it mirrors.
  std::optional<double> carrier_cn0_dbhz;    ///< What the best tenth of the time reaches.
  std::optional<double> repeater_noise_db;   ///< Over the noise beside it. Near 0 where there is none.
  std::optional<double> downlink_offset_hz;  ///< The median, of the carrier or of the repeater's noise.
  std::vector<CarrierPoint> carrier;
  Cause cause = Cause::none;
  std::string advice;  ///< The cause and its remedy in one sentence, without capital or full stop.
};

/// The figures in a few words.
[[nodiscard]] std::string figures_text(const Diagnosis& diagnosis);

}  // namespace sarlut::diagnosis
