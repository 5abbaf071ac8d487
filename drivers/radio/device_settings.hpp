#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace SoapySDR {
class Device;
}  // namespace SoapySDR

namespace sarlut::drivers::radio {

using Arguments = std::map<std::string, std::string>;

struct Tuning {
  std::size_t input = 0;  ///< The device's channel.
  double center_hz = 0.0;
  std::optional<double> gain_db;  ///< More is louder. Automatic if neither this nor an element's is given.
  std::string antenna;
  std::map<std::string, double> element_gains;  ///< In the driver's own terms, set after `gain_db`.
};

/// As a time source: the device stamps its samples with UTC by itself.
inline constexpr std::string_view own_time_source = "hardware";
/// As a time source: the device replays samples, and stamps them with the UTC at which they were recorded.
inline constexpr std::string_view recorded_time_source = "recorded";

struct DeviceSettings {
  Arguments arguments;
  double sample_rate_hz = 0.0;  ///< If the device does not list it, the next higher one that it does.
  std::vector<Tuning> tunings;
  std::string clock_source;
  std::string time_source;  ///< Of the pulse per second.
  Arguments driver_settings;
  Arguments stream_arguments;
  std::optional<bool> bias_tee;  ///< Left as it is if empty.
  /// For so long a lock must have been won or lost, before the device is set up anew for it.
  double lock_settling_s = 30.0;
};

}  // namespace sarlut::drivers::radio
