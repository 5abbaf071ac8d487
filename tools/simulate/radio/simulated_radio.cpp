#include "tools/simulate/radio/simulated_radio.hpp"

#include <SoapySDR/Errors.h>
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>
#include <algorithm>
#include <cmath>
#include <mutex>
#include <thread>
#include <utility>

#include "calibration/channels/link.hpp"
#include "drivers/system/folder.hpp"
#include "drivers/system/host_clock.hpp"
#include "tools/simulate/radio/player.hpp"

namespace sarlut::radio {
namespace {

using drivers::host_seconds;
using SoapySDR::Kwargs;

/// What a driver's buffers hold before they overflow.
constexpr double driver_buffer_s = 1.0;
/// A longer gap in what is played is the time between two passes, and no loss.
constexpr double longest_played_loss_s = 60.0;
constexpr std::int64_t second_ns = 1'000'000'000;

void sleep_seconds(double seconds) { std::this_thread::sleep_for(std::chrono::duration<double>(seconds)); }
std::int64_t system_ns() { return drivers::system_time().time_since_epoch().count(); }
bool is_plugged_in(const Script& script) { return script.plug.empty() || drivers::is_present(script.plug); }

/// The sky goes on while a radio is closed. One that failed finds its scene here when it is opened again.
struct Airwaves {
  Script script;
  std::unique_ptr<Player> player;
  std::optional<double> start_s;  ///< The host's time of row 0, less the pauses that were left out.
};

struct Interrupted {
  std::mutex mutex;
  std::map<Kwargs, std::unique_ptr<Airwaves>> scenes;
};

Interrupted& interrupted() {
  static auto* const store = new Interrupted;
  return *store;
}

class SimulatedRadio : public SoapySDR::Device {
 public:
  explicit SimulatedRadio(Kwargs arguments) : arguments_(std::move(arguments)) {
    const Script script = parse_script(arguments_);
    if (!is_plugged_in(script)) {
      throw std::runtime_error("no such device is plugged in");
    }
    const std::scoped_lock lock(interrupted().mutex);
    air_ = std::move(interrupted().scenes[arguments_]);
    if (!air_) {
      air_ = std::make_unique<Airwaves>(Airwaves{script});
    }
    if (!script.capture.empty()) {
      (void)player();
    }
  }

  ~SimulatedRadio() override {
    const std::scoped_lock lock(interrupted().mutex);
    interrupted().scenes[arguments_] = failed_ ? std::move(air_) : nullptr;
  }

  std::string getDriverKey() const override { return simulated_driver; }
  std::string getHardwareKey() const override { return "simulated radio"; }
  SoapySDR::ArgInfoList getSettingInfo() const override {
    SoapySDR::ArgInfo orbits;
    orbits.key = "orbits";
    orbits.description = "The orbits of what is played. It can only be read.";
    orbits.type = SoapySDR::ArgInfo::STRING;
    return {orbits};
  }
  std::string readSetting(const std::string& key) const override {
    return key == "orbits" ? player().info().orbits : "";
  }
  std::size_t getNumChannels(int direction) const override {
    const std::size_t inputs = air_->player ? air_->player->info().channels.size() : 1;
    return direction == SOAPY_SDR_RX ? inputs : 0;
  }
  std::vector<std::string> listAntennas(int /*direction*/, std::size_t /*input*/) const override {
    return {"RX"};
  }

  SoapySDR::RangeList getFrequencyRange(int /*direction*/, std::size_t /*input*/) const override {
    return {{1e6, 3e9}};
  }
  SoapySDR::RangeList getSampleRateRange(int /*direction*/, std::size_t /*input*/) const override {
    return {{8e3, 100e6}};
  }
  void setSampleRate(int /*direction*/, std::size_t /*input*/, double rate_hz) override {
    rate_hz_ = rate_hz;
  }
  void setFrequency(int /*direction*/, std::size_t /*input*/, double center_hz,
                    const Kwargs& /*how*/) override {
    center_hz_ = center_hz;
  }
  double getSampleRate(int /*direction*/, std::size_t /*input*/) const override { return player().rate_hz(); }
  double getFrequency(int /*direction*/, std::size_t input) const override {
    return player().info().channels.at(input).center_frequency_hz.value_or(
        center_hz_.value_or(calibration::band_center_hz));
  }

  std::vector<std::string> listTimeSources() const override {
    return air_->script.clock == Clock::none ? std::vector<std::string>{}
                                             : std::vector<std::string>{"external"};
  }
  bool hasHardwareTime(const std::string& what) const override {
    return air_->script.clock != Clock::none && (what.empty() || air_->script.clock == Clock::pps);
  }
  long long getHardwareTime(const std::string& what) const override {
    const std::int64_t now_ns = system_ns();
    const std::int64_t then_ns = what == "PPS" ? now_ns / second_ns * second_ns : now_ns;
    return then_ns + (then_ns >= set_at_ns_ ? set_offset_ns_ : offset_ns_);
  }
  void setHardwareTime(long long time_ns, const std::string& what) override {
    const std::int64_t now_ns = system_ns();
    set_at_ns_ = what == "PPS" ? (now_ns / second_ns + 1) * second_ns : now_ns;
    set_offset_ns_ = time_ns - set_at_ns_;
  }

  std::string getNativeStreamFormat(int /*direction*/, std::size_t /*input*/,
                                    double& full_scale) const override {
    const dsp::SampleFormat format =
        air_->player ? air_->player->info().channels.front().format : air_->script.scene.format;
    full_scale = std::array{128.0, 128.0, 32768.0, 1.0}.at(static_cast<std::size_t>(format));
    return drivers::radio::soapy_format(format);
  }
  std::vector<std::string> getStreamFormats(int direction, std::size_t input) const override {
    double full_scale = 0.0;
    return {getNativeStreamFormat(direction, input, full_scale)};
  }
  SoapySDR::Stream* setupStream(int direction, const std::string& format,
                                const std::vector<std::size_t>& inputs,
                                const Kwargs& /*arguments*/) override {
    inputs_ = inputs.empty() ? std::vector<std::size_t>{0} : inputs;
    if (format != getStreamFormats(direction, 0).front() ||
        std::ranges::max(inputs_) >= getNumChannels(direction)) {
      throw std::runtime_error(
          "the simulated radio only receives, on its own inputs and in its native format");
    }
    return reinterpret_cast<SoapySDR::Stream*>(this);
  }
  std::size_t getStreamMTU(SoapySDR::Stream* /*stream*/) const override {
    return static_cast<std::size_t>(player().rate_hz() / 40);
  }

  int activateStream(SoapySDR::Stream* /*stream*/, int /*flags*/, long long /*time_ns*/,
                     std::size_t /*rows*/) override {
    if (const auto& on_air = air_->script.on_air; on_air && !air_->start_s) {
      sleep_seconds(std::max(seconds_between(drivers::system_time(), *on_air), 0.0));
    }
    if (air_->start_s && !air_->script.waits && std::isfinite(air_->script.speed)) {
      player().skip_to(row_now());
    }
    first_row_ = next_row_ = player().position().value_or(0);
    air_->start_s = host_seconds() - host_span_s(first_row_);
    const auto start = player().info().channels.front().start_time;
    first_stamp_ns_ = air_->script.clock == Clock::utc && start
                          ? start->time_since_epoch().count() + span_ns(first_row_)
                          : getHardwareTime("");
    active_ = true;
    return 0;
  }
  int deactivateStream(SoapySDR::Stream* /*stream*/, int /*flags*/, long long /*time_ns*/) override {
    active_ = false;
    return 0;
  }

  int readStream(SoapySDR::Stream* stream, void* const* buffers, std::size_t rows, int& flags,
                 long long& time_ns, long timeout_us) override {
    const double timeout_s = 1e-6 * static_cast<double>(timeout_us);
    flags = 0;
    unplugged_ = unplugged_ || !is_plugged_in(air_->script);
    failed_ = failed_ || unplugged_;
    if (ended_) {
      sleep_seconds(timeout_s / 10);
      return SOAPY_SDR_STREAM_ERROR;
    }
    if (!active_ || failed_) {
      sleep_seconds(timeout_s);
      return unplugged_ ? SOAPY_SDR_STREAM_ERROR : SOAPY_SDR_TIMEOUT;
    }
    if (const int status = suffer_faults()) {
      return status;
    }
    const auto position = player().position();
    if (!position) {
      ended_ = true;
      flags = SOAPY_SDR_END_BURST;
      return 0;
    }
    rows = std::min(rows, getStreamMTU(stream));
    if (const int status = keep_pace(*position, rows, timeout_s)) {
      return status;
    }
    flags = air_->script.clock == Clock::none ? 0 : SOAPY_SDR_HAS_TIME;
    time_ns = first_stamp_ns_ + span_ns(*position - first_row_);
    rows = player().play(inputs_, buffers, rows);
    next_row_ = *position + static_cast<std::int64_t>(rows);
    // On the last rows, since the remote driver passes on no empty read.
    const auto following = player().position();
    ended_ = !following;
    flags |= ended_ || is_between_passes(*following) ? SOAPY_SDR_END_BURST : 0;
    return static_cast<int>(rows);
  }

 private:
  /// Made at first need, when the rate and the centre have been set.
  Player& player() const {
    if (!air_->player) {
      air_->player = std::make_unique<Player>(air_->script, rate_hz_, center_hz_);
    }
    return *air_->player;
  }

  std::int64_t span_ns(std::int64_t rows) const { return std::llround(1e9L * rows / player().rate_hz()); }
  double host_span_s(std::int64_t rows) const {
    return static_cast<double>(rows) / player().rate_hz() / air_->script.speed;
  }
  std::int64_t row_now() const { return std::llround((host_seconds() - *air_->start_s) / host_span_s(1)); }

  bool is_between_passes(std::int64_t position) const {
    return static_cast<double>(position - next_row_) > longest_played_loss_s * player().rate_hz();
  }

  int suffer_faults() {
    auto& faults = air_->script.faults;
    if (faults.empty() || faults.begin()->first * player().rate_hz() > static_cast<double>(next_row_)) {
      return 0;
    }
    const Fault fault = faults.extract(faults.begin()).mapped();
    while (fault == Fault::hang) {
      sleep_seconds(3600.0);
    }
    if (fault == Fault::stall) {
      failed_ = true;
      return SOAPY_SDR_TIMEOUT;
    }
    next_row_ += std::llround(air_->script.loss_s * player().rate_hz());
    player().skip_to(next_row_);
    return fault == Fault::overflow ? SOAPY_SDR_OVERFLOW : 0;
  }

  /// Waits until the rows have been on the air.
  int keep_pace(std::int64_t position, std::size_t rows, double timeout_s) {
    const Script& script = air_->script;
    if (script.clock == Clock::utc && is_between_passes(position)) {
      *air_->start_s -= host_span_s(position - std::exchange(next_row_, position));
    }
    const double early_s =
        *air_->start_s + host_span_s(position + static_cast<std::int64_t>(rows)) - host_seconds();
    if (early_s < -driver_buffer_s && script.waits) {
      *air_->start_s -= early_s;
    } else if (early_s < -driver_buffer_s && std::isfinite(script.speed)) {
      player().skip_to(next_row_ = row_now());
      return SOAPY_SDR_OVERFLOW;
    }
    sleep_seconds(std::clamp(early_s, 0.0, timeout_s));
    return early_s > timeout_s ? SOAPY_SDR_TIMEOUT : 0;
  }

  Kwargs arguments_;
  std::unique_ptr<Airwaves> air_;
  std::optional<double> rate_hz_;
  std::optional<double> center_hz_;
  std::vector<std::size_t> inputs_;
  std::atomic<bool> active_ = false;
  bool ended_ = false;
  bool failed_ = false;
  bool unplugged_ = false;
  std::int64_t first_row_ = 0;
  std::int64_t next_row_ = 0;
  std::int64_t first_stamp_ns_ = 0;
  // The hardware's time less the system's, before and after it is set.
  std::int64_t offset_ns_ = -system_ns();
  std::int64_t set_offset_ns_ = 0;
  std::int64_t set_at_ns_ = INT64_MAX;
};

SoapySDR::KwargsList find_simulated(const Kwargs& query) {
  Kwargs found = query;
  // It must never stand in for a real radio that a program asked for in general terms.
  if (found["driver"] != simulated_driver) {
    return {};
  }
  found.emplace("label", "Simulated radio");
  return {found};
}

}  // namespace

void register_simulated_radio() {
  if (!SoapySDR::Registry::listFindFunctions().contains(simulated_driver)) {
    static const SoapySDR::Registry entry(
        simulated_driver, find_simulated,
        [](const Kwargs& arguments) -> SoapySDR::Device* { return new SimulatedRadio(arguments); },
        SOAPY_SDR_ABI_VERSION);
  }
}

}  // namespace sarlut::radio
