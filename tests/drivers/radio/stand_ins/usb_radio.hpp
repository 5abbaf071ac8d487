#pragma once

#include <atomic>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <thread>
#include <vector>

#include "dsp/core/samples.hpp"

/// What the stand-ins for librtlsdr, libairspy and libhackrf share: radios that exist only as files.
///
/// SARLUT_STAND_IN_BUS names a folder. Each file in its `rtlsdr/`, `airspy/` and `hackrf/` is a radio that is
/// plugged in, and holds a line such as `serial=00000001,beacons=0,self_tests=12,duration_s=6`. The keys are
/// those of the simulated radio's scene, its `drop_at` and `loss_s`, and these:
///
///     serial         The serial number.
///     true_rate_hz   The radio keeps this rate, whatever it is told.
namespace sarlut::stand_in {

struct Port {
  std::filesystem::path file;
  std::string serial;
  std::map<std::string, std::string> arguments;  ///< The others.
};

/// The radios of a kind, in the order of their files' names.
[[nodiscard]] std::vector<Port> list_ports(const std::string& kind);

class UsbRadio {
 public:
  /// Is given each full buffer, and returns whether to go on.
  using Deliver = std::function<bool(std::span<std::byte>)>;

  /// Null if it is open already, in this process or in another.
  [[nodiscard]] static std::unique_ptr<UsbRadio> open(const Port& port);
  UsbRadio(Port port, int locked_file) : port_(std::move(port)), locked_file_(locked_file) {}
  UsbRadio(const UsbRadio&) = delete;
  UsbRadio& operator=(const UsbRadio&) = delete;
  ~UsbRadio();

  [[nodiscard]] const std::string& serial() const { return port_.serial; }
  [[nodiscard]] bool is_streaming() const { return streaming_; }

  /// Plays the scene from its start in real time, and then noise, until it is cancelled.
  void stream(dsp::SampleFormat format, std::size_t rows_per_buffer, const Deliver& deliver);
  /// False if there was no stream to cancel.
  bool cancel() { return streaming_.exchange(false); }
  /// The same on a thread of its own.
  void start(dsp::SampleFormat format, std::size_t rows_per_buffer, Deliver deliver);
  void stop();

  /// Adds a line such as `vga=10` to the file `settings` in the bus's folder, and returns 0 for success.
  [[nodiscard]] int note(const std::string& setting, int value) const;

  // A stream keeps those with which it began.
  double rate_hz = 0.0;
  double center_hz = 0.0;

 private:
  void play(dsp::SampleFormat format, std::size_t rows_per_buffer, const Deliver& deliver);

  Port port_;
  int locked_file_;
  std::atomic<bool> streaming_ = false;
  std::thread thread_;
};

}  // namespace sarlut::stand_in
