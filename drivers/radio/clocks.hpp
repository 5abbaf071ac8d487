#pragma once

#include <mutex>
#include <thread>

#include "drivers/radio/device.hpp"

namespace sarlut::drivers::radio {

/// A device's frequency reference and pulse per second: chooses them, sets its time, and watches their locks.
class Clocks {
 public:
  /// Chooses the sources. It comes before tuning, since the oscillators follow the reference.
  Clocks(SoapySDR::Device& device, const DeviceSettings& settings, StreamInfo& info);

  /// It comes last before the stream starts: UHD may change a B210's tick rate whenever a rate is set or a
  /// stream is set up, and the time is a count of ticks.
  void set_time(StreamInfo& info);
  void start_watching();

  [[nodiscard]] LockState state() const;

 private:
  /// Each is empty where the device has no such sensor, or it does not matter.
  struct Locks {
    std::optional<bool> gps;
    std::optional<bool> reference;
    bool operator==(const Locks&) const = default;
  };

  [[nodiscard]] std::optional<bool> read_lock(const std::string& sensor) const;
  [[nodiscard]] std::string missing(const Locks& locks) const;
  void watch(const std::stop_token& stop);

  SoapySDR::Device& device_;
  double settling_s_;
  std::vector<std::string> sensors_;
  std::string clock_source_;
  std::string time_source_;
  Locks at_opening_;
  mutable std::mutex mutex_;
  LockState state_;
  /// A GPS receiver may take a second to answer, in which the reader of samples would lose some.
  std::jthread watcher_;
};

}  // namespace sarlut::drivers::radio
