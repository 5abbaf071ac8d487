#pragma once

#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "dsp/core/samples.hpp"

namespace SoapySDR {
class Device;
class Stream;
}  // namespace SoapySDR

/// Radios through SoapySDR. Nothing here opens a transmitter.
namespace sarlut::drivers::radio {

using Arguments = std::map<std::string, std::string>;

/// `driver=rtlsdr,serial=1`. Throws std::invalid_argument without a driver, or for `remote` without a host:
/// SoapySDR would then search the network.
[[nodiscard]] Arguments parse_arguments(const std::string& text);

/// RTL-SDRs leave the factory with one and the same serial number.
inline constexpr std::string_view same_serial_hint = "rtl_eeprom -s gives an RTL-SDR another serial number";

/// The installed drivers, sorted.
[[nodiscard]] std::vector<std::string> driver_names();
[[nodiscard]] std::vector<Arguments> find_devices(const Arguments& query);
/// Opens the device, and tells its channels, formats, ranges and clocks, one a line.
[[nodiscard]] std::vector<std::string> probe_device(const Arguments& arguments);

struct Tuning {
  std::size_t input = 0;  ///< The device's channel.
  double center_hz = 0.0;
  std::optional<double> gain_db;  ///< Automatic if empty.
  std::string antenna;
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
};

/// An open stream, as read back from the device.
struct StreamInfo {
  dsp::SampleFormat format = dsp::SampleFormat::float32;
  double sample_rate_hz = 0.0;
  std::vector<double> centers_hz;  ///< For each tuning.
  bool set_by_pps = false;
  bool disciplined = false;  ///< By an outside frequency reference.
  std::string orbits;        ///< From a driver that has a setting of this name, as a replay may.
  std::vector<std::string> warnings;

  [[nodiscard]] std::size_t bytes_per_row() const { return 2 * dsp::bytes_per_value(format); }
};

struct Reading {
  enum class Outcome { samples, timeout, overflow, error };
  Outcome outcome = Outcome::samples;
  std::size_t rows = 0;
  std::optional<std::int64_t> stamp_ns;  ///< Of the first row, on the device's clock.
  bool ends_burst = false;               ///< The device means to break off here, for a while or for good.
};

/// A device that streams in its native format from construction on. Throws std::exception if it cannot,
/// or if another Device has the same radio open.
class Device {
 public:
  explicit Device(const DeviceSettings& settings);
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;
  ~Device();

  [[nodiscard]] const StreamInfo& info() const { return info_; }
  [[nodiscard]] std::size_t rows_per_read() const { return rows_per_read_; }

  /// Each buffer has room for `rows_per_read()`. It waits for a tenth of a second at most.
  Reading read(std::span<void* const> buffers);

 private:
  void choose_clocks(const DeviceSettings& settings);
  void tune(const DeviceSettings& settings);
  [[nodiscard]] double choose_rate_hz(const DeviceSettings& settings) const;

  std::shared_ptr<SoapySDR::Device> device_;
  SoapySDR::Stream* stream_ = nullptr;
  StreamInfo info_;
  std::size_t rows_per_read_ = 0;
};

/// SoapySDR's name for it, such as `CS8`.
[[nodiscard]] const char* soapy_format(dsp::SampleFormat format);

}  // namespace sarlut::drivers::radio
