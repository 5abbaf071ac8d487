#include "drivers/radio/clocks.hpp"

#include <SoapySDR/Device.hpp>
#include <condition_variable>
#include <utility>

#include "drivers/radio/choices.hpp"
#include "drivers/system/host_clock.hpp"

namespace sarlut::drivers::radio {
namespace {

// UHD's names.
constexpr const char* gps_source = "gpsdo";
constexpr const char* gps_sensor = "gps_locked";
constexpr const char* reference_sensor = "ref_locked";

// Allowances, in seconds a second: for a GPS oscillator that holds its last frequency, and for a radio's own.
constexpr double holdover_drift = 1e-7;
constexpr double free_running_drift = 5e-6;

bool wait_for_pulse(const SoapySDR::Device& device) {
  const long long last_pulse_ns = device.getHardwareTime("PPS");
  for (int poll = 0; poll < 75; ++poll) {
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
    if (device.getHardwareTime("PPS") != last_pulse_ns) {
      return true;
    }
  }
  return false;
}

/// The system clock names the second, and the pulse says when it begins.
bool set_time_on_pulse(SoapySDR::Device& device) {
  if (!device.hasHardwareTime("PPS") || !wait_for_pulse(device)) {
    return false;
  }
  const std::chrono::nanoseconds next_second =
      std::chrono::round<std::chrono::seconds>(std::chrono::system_clock::now().time_since_epoch()) +
      std::chrono::seconds(1);
  device.setHardwareTime(next_second.count(), "PPS");
  return wait_for_pulse(device);
}

}  // namespace

Clocks::Clocks(SoapySDR::Device& device, const DeviceSettings& settings, StreamInfo& info)
    : device_(device),
      settling_s_(settings.lock_settling_s),
      sensors_(device.listSensors()),
      clock_source_(settings.clock_source),
      time_source_(settings.time_source) {
  const auto may_be_gps = [](const std::string& chosen, const std::vector<std::string>& listed) {
    return (chosen.empty() || chosen == gps_source) && is_among(gps_source, listed);
  };
  const bool gps_clock = may_be_gps(clock_source_, device.listClockSources());
  const bool gps_time = may_be_gps(time_source_, device.listTimeSources());
  at_opening_.gps = gps_clock || gps_time ? read_lock(gps_sensor) : std::nullopt;
  if (at_opening_.gps == true) {
    clock_source_ = gps_clock ? gps_source : clock_source_;
    time_source_ = gps_time ? gps_source : time_source_;
  }
  if (!clock_source_.empty()) {
    require_among("clock source", clock_source_, device.listClockSources());
    device.setClockSource(clock_source_);
  }
  if (!clock_source_.empty() && clock_source_ != "internal") {
    at_opening_.reference = read_lock(reference_sensor);
    for (int poll = 0; poll < 10 && at_opening_.reference == false; ++poll) {
      std::this_thread::sleep_for(std::chrono::milliseconds(100));
      at_opening_.reference = read_lock(reference_sensor);
    }
    info.disciplined =
        at_opening_.reference != false && (clock_source_ != gps_source || at_opening_.gps != false);
  }
  if (time_source_ == own_time_source || time_source_ == recorded_time_source) {
    time_source_.clear();
  }
  if (!time_source_.empty()) {
    require_among("time source", time_source_, device.listTimeSources());
    device.setTimeSource(time_source_);
  }
  state_.missing = missing(at_opening_);
}

void Clocks::set_time(StreamInfo& info) {
  // Without a fix the pulses go on, but anywhere in the second. Without its reference the clock would not
  // keep them.
  if (time_source_.empty() || (time_source_ == gps_source && at_opening_.gps == false) ||
      at_opening_.reference == false) {
    return;
  }
  info.set_by_pps = set_time_on_pulse(device_);
  if (!info.set_by_pps) {
    info.warnings.push_back(
        fmt::format("no pulse per second comes from '{}'; using the system clock", time_source_));
  }
}

void Clocks::start_watching() {
  if (at_opening_ != Locks{}) {
    watcher_ = std::jthread([this](const std::stop_token& stop) { watch(stop); });
  }
}

LockState Clocks::state() const {
  const std::scoped_lock lock(mutex_);
  return state_;
}

std::optional<bool> Clocks::read_lock(const std::string& sensor) const {
  try {
    return is_among(sensor, sensors_) ? std::optional(device_.readSensor(sensor) == "true") : std::nullopt;
  } catch (const std::exception&) {
    return false;
  }
}

std::string Clocks::missing(const Locks& locks) const {
  if (locks.reference == false) {
    return fmt::format("it does not follow its frequency reference '{}'; check that and its cable",
                       clock_source_);
  }
  return locks.gps == false ? "its GPS receiver has no fix; check its antenna" : "";
}

void Clocks::watch(const std::stop_token& stop) {
  const std::chrono::duration<double> period(std::min(1.0, settling_s_ / 2));
  std::condition_variable_any pause;
  Locks last = at_opening_;
  double steady_since_s = host_seconds();
  for (double read_s = steady_since_s; !stop.stop_requested();) {
    Locks locks = at_opening_;
    if (locks.gps) {
      locks.gps = read_lock(gps_sensor).value_or(false);
    }
    if (locks.reference) {
      locks.reference = read_lock(reference_sensor).value_or(false);
    }
    const double now_s = host_seconds();
    steady_since_s = std::exchange(last, locks) == locks ? steady_since_s : now_s;
    const double drift =
        locks.reference == false ? free_running_drift : (locks.gps == false ? holdover_drift : 0.0);
    std::unique_lock lock(mutex_);
    state_.missing = missing(locks);
    state_.drift_s += drift * (now_s - std::exchange(read_s, now_s));
    // A GPS oscillator without a fix keeps far better time than the system clock, so that stream goes on.
    const bool has_won_gps = locks.gps == true && at_opening_.gps == false;
    const bool can_be_set_again = state_.drift_s > 0.0 && state_.missing.empty();
    state_.outdated = now_s - steady_since_s >= settling_s_ &&
                      (locks.reference != at_opening_.reference || has_won_gps || can_be_set_again);
    pause.wait_for(lock, stop, period, [] { return false; });
  }
}

}  // namespace sarlut::drivers::radio
