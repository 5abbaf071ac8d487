#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "drivers/radio/device_settings.hpp"
#include "dsp/core/samples.hpp"

namespace SoapySDR {
class Stream;
}  // namespace SoapySDR

/// Radios through SoapySDR. Nothing here opens a transmitter.
namespace sarlut::drivers::radio {

/// `driver=rtlsdr,serial=1`. Throws std::invalid_argument without a driver, or for `remote` without a host:
/// SoapySDR would then search the network.
[[nodiscard]] Arguments parse_arguments(const std::string& text);

/// RTL-SDRs leave the factory with one and the same serial number.
inline constexpr std::string_view same_serial_hint = "rtl_eeprom -s gives an RTL-SDR another serial number";

/// The installed drivers, sorted.
[[nodiscard]] std::vector<std::string> driver_names();
[[nodiscard]] std::vector<Arguments> find_devices(const Arguments& query);
/// Opens the device, and tells its inputs, rates, gains, antennas, settings and clocks, one a line.
[[nodiscard]] std::vector<std::string> probe_device(const Arguments& arguments);

/// An open stream, as read back from the device.
struct StreamInfo {
  dsp::SampleFormat format = dsp::SampleFormat::float32;
  double sample_rate_hz = 0.0;
  std::vector<double> centers_hz;  ///< For each tuning.
  bool set_by_pps = false;
  bool disciplined = false;        ///< By an outside frequency reference.
  std::string orbits;              ///< From a driver that has a setting of this name, as a replay may.
  std::vector<std::string> notes;  ///< What was really set.
  std::vector<std::string> warnings;
  std::vector<std::string>
      bad_settings;  ///< Those that the driver does not list or take, each with its remedy.

  [[nodiscard]] std::size_t bytes_per_row() const { return 2 * dsp::bytes_per_value(format); }
};

struct Reading {
  enum class Outcome { samples, timeout, overflow, error };
  Outcome outcome = Outcome::samples;
  std::size_t rows = 0;
  std::optional<std::int64_t> stamp_ns;  ///< Of the first row, on the device's clock.
  bool ends_burst = false;               ///< The device means to break off here, for a while or for good.
};

/// What became of a device's locks to GPS and to its frequency reference, since it was opened.
struct LockState {
  std::string missing;    ///< Which lock it should have and has not. Empty if all is well.
  double drift_s = 0.0;   ///< How far its own clock may have run off without them.
  bool outdated = false;  ///< It was set up for other locks than it has now, and should be opened again.
};

class Clocks;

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

  [[nodiscard]] LockState locks() const;

 private:
  void tune(const DeviceSettings& settings);
  [[nodiscard]] double choose_rate_hz(const DeviceSettings& settings) const;
  void open_stream(const DeviceSettings& settings);
  void read_back_tuning(const DeviceSettings& settings);
  void start_stream(const DeviceSettings& settings);
  void close_stream() noexcept;

  std::shared_ptr<SoapySDR::Device> device_;
  std::unique_ptr<Clocks> clocks_;
  SoapySDR::Stream* stream_ = nullptr;
  StreamInfo info_;
  std::size_t rows_per_read_ = 0;
};

/// SoapySDR's name for it, such as `CS8`.
[[nodiscard]] const char* soapy_format(dsp::SampleFormat format);

}  // namespace sarlut::drivers::radio
