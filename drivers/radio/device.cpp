#include "drivers/radio/device.hpp"

#include <fmt/format.h>

#include <SoapySDR/Device.hpp>
#include <SoapySDR/Errors.hpp>
#include <SoapySDR/Modules.hpp>
#include <SoapySDR/Registry.hpp>
#include <algorithm>
#include <array>
#include <cmath>
#include <thread>

#include "calibration/base/text.hpp"
#include "drivers/radio/choices.hpp"
#include "drivers/radio/clocks.hpp"
#include "drivers/radio/device_claim.hpp"
#include "drivers/radio/driver_settings.hpp"
#include "drivers/radio/gains.hpp"

namespace sarlut::drivers::radio {
namespace {

constexpr int receive = SOAPY_SDR_RX;
/// Two rates that differ by less are the same one, rounded in different ways.
constexpr double rate_rounding = 1e-3;

std::shared_ptr<SoapySDR::Device> make_device(const Arguments& arguments) {
  require_among("SoapySDR driver", arguments.at("driver"), driver_names());
  return claim_device(arguments);
}

/// The native one, or for a packed format the narrowest that holds it.
dsp::SampleFormat choose_format(const SoapySDR::Device& device, std::size_t input) {
  using enum dsp::SampleFormat;
  double full_scale = 0.0;
  const std::string native = device.getNativeStreamFormat(receive, input, full_scale);
  for (const dsp::SampleFormat format : {uint8, int8, int16, float32}) {
    if (native == soapy_format(format)) {
      return format;
    }
  }
  return is_among(soapy_format(int16), device.getStreamFormats(receive, input)) ? int16 : float32;
}

std::string ranges_text(const SoapySDR::RangeList& ranges) {
  std::vector<std::string> parts;
  for (const SoapySDR::Range& range : ranges) {
    parts.push_back(range.minimum() == range.maximum()
                        ? fmt::format("{:g}", range.minimum() / 1e6)
                        : fmt::format("{:g}-{:g}", range.minimum() / 1e6, range.maximum() / 1e6));
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

}  // namespace

const char* soapy_format(dsp::SampleFormat format) {
  constexpr std::array names{"CU8", "CS8", "CS16", "CF32"};
  return names.at(static_cast<std::size_t>(format));
}

Arguments parse_arguments(const std::string& text) {
  Arguments arguments = SoapySDR::KwargsFromString(text);
  if (arguments["driver"].empty()) {
    throw std::invalid_argument(fmt::format("'{}' names no driver, as in driver=rtlsdr", excerpt(text)));
  }
  if (arguments["driver"] == "remote" &&
      (arguments["remote"].empty() || arguments["remote:driver"].empty())) {
    throw std::invalid_argument("a remote radio is given as driver=remote,remote=HOST,remote:driver=NAME");
  }
  return arguments;
}

std::vector<std::string> driver_names() {
  [[maybe_unused]] static const bool loaded = (SoapySDR::loadModules(), true);
  std::vector<std::string> names;
  for (const auto& [name, find] : SoapySDR::Registry::listFindFunctions()) {
    if (name != "null") {
      names.push_back(name);
    }
  }
  return names;
}

std::vector<Arguments> find_devices(const Arguments& query) {
  require_among("SoapySDR driver", query.at("driver"), driver_names());
  return SoapySDR::Device::enumerate(query);
}

std::vector<std::string> probe_device(const Arguments& arguments) {
  const auto device = make_device(arguments);
  std::vector<std::string> lines;
  for (std::size_t input = 0; input < device->getNumChannels(receive); ++input) {
    lines.push_back(fmt::format("input {}: {}", input, soapy_format(choose_format(*device, input))));
    lines.push_back(fmt::format("  center: {} MHz", ranges_text(device->getFrequencyRange(receive, input))));
    lines.push_back(fmt::format("  rate: {} MS/s", ranges_text(device->getSampleRateRange(receive, input))));
    lines.push_back("  gain_db: " + describe_gains(*device, input));
    lines.push_back("  antenna: " + choices_text(device->listAntennas(receive, input)));
  }
  std::ranges::copy(describe_settings(*device), std::back_inserter(lines));
  for (const auto& [kind, names] :
       {std::pair{"clock", device->listClockSources()}, {"time", device->listTimeSources()}}) {
    if (!names.empty()) {
      lines.push_back(fmt::format("{}_source: {}", kind, fmt::join(names, ", ")));
    }
  }
  return lines;
}

Device::Device(const DeviceSettings& settings) : device_(make_device(settings.arguments)) {
  for (const Tuning& tuning : settings.tunings) {
    if (tuning.input >= device_->getNumChannels(receive)) {
      throw std::runtime_error(fmt::format("it has no input {}", tuning.input));
    }
  }
  write_driver_settings(*device_, settings, info_);
  clocks_ = std::make_unique<Clocks>(*device_, settings, info_);
  tune(settings);
  open_stream(settings);
  try {
    read_back_tuning(settings);
    clocks_->set_time(info_);
    start_stream(settings);
    // Some of the front end can be set only now: Debian 12's HackRF module switches the amplifier only while
    // it receives, though it reports it as on.
    for (const Tuning& tuning : settings.tunings) {
      set_gains(*device_, tuning, info_);
    }
    if (settings.bias_tee) {
      write_bias_tee(*device_, *settings.bias_tee, info_);
    }
    clocks_->start_watching();
  } catch (const std::exception&) {
    close_stream();
    throw;
  }
}

Device::~Device() {
  clocks_.reset();
  close_stream();
}

void Device::close_stream() noexcept {
  try {
    device_->deactivateStream(stream_);
    device_->closeStream(stream_);
  } catch (const std::exception&) {
    // A device that has gone has no stream to close.
  }
}

LockState Device::locks() const { return clocks_->state(); }

/// Reading the rate back is no check: an Airspy echoes any rate that it is asked for, and keeps its own.
double Device::choose_rate_hz(const DeviceSettings& settings) const {
  const double asked_hz = settings.sample_rate_hz;
  const SoapySDR::RangeList listed = device_->getSampleRateRange(receive, settings.tunings.front().input);
  double chosen_hz = listed.empty() ? asked_hz : INFINITY;
  for (const SoapySDR::Range& range : listed) {
    if (range.maximum() >= asked_hz * (1.0 - rate_rounding)) {
      chosen_hz = std::min(chosen_hz, std::min(std::max(asked_hz, range.minimum()), range.maximum()));
    }
  }
  if (std::isinf(chosen_hz)) {
    throw std::runtime_error(
        fmt::format("it has no rate of {:g} MS/s or more; it lists {}", asked_hz / 1e6, ranges_text(listed)));
  }
  return chosen_hz;
}

void Device::tune(const DeviceSettings& settings) {
  const double rate_hz = choose_rate_hz(settings);
  for (const Tuning& tuning : settings.tunings) {
    if (!tuning.antenna.empty()) {
      require_among("antenna", tuning.antenna, device_->listAntennas(receive, tuning.input));
      device_->setAntenna(receive, tuning.input, tuning.antenna);
    }
    device_->setSampleRate(receive, tuning.input, rate_hz);
    device_->setFrequency(receive, tuning.input, tuning.center_hz);
    StreamInfo told_after_the_start;
    set_gains(*device_, tuning, told_after_the_start);
  }
}

void Device::open_stream(const DeviceSettings& settings) {
  std::vector<std::size_t> inputs;
  std::ranges::transform(settings.tunings, std::back_inserter(inputs), &Tuning::input);
  info_.format = choose_format(*device_, inputs.front());
  try {
    stream_ = device_->setupStream(receive, soapy_format(info_.format), inputs,
                                   checked_stream_arguments(*device_, settings, info_));
  } catch (const std::exception& error) {
    if (inputs.size() == 1) {
      throw;
    }
    throw std::runtime_error(fmt::format(
        "{}; some radios, such as the RSPduo, put no two inputs into one stream, so try a single channel",
        error.what()));
  }
  if (stream_ == nullptr) {
    throw std::runtime_error("its driver refuses to send samples");
  }
}

/// Only when all is set, since inputs may share an oscillator, and a stream may change the rate.
void Device::read_back_tuning(const DeviceSettings& settings) {
  info_.sample_rate_hz = device_->getSampleRate(receive, settings.tunings.front().input);
  for (const Tuning& tuning : settings.tunings) {
    const double center_hz = info_.centers_hz.emplace_back(device_->getFrequency(receive, tuning.input));
    const double off_hz = std::abs(center_hz - tuning.center_hz);
    const bool follows_another = std::ranges::any_of(settings.tunings, [&](const Tuning& other) {
      return std::abs(center_hz - other.center_hz) < off_hz;
    });
    const bool usable = info_.sample_rate_hz >= 8e3 && off_hz < info_.sample_rate_hz / 2;
    const std::string outcome =
        fmt::format("asked for {:.9g} MHz, input {} gives {:.9g} MHz at {:.9g} S/s{}", tuning.center_hz / 1e6,
                    tuning.input, center_hz / 1e6, info_.sample_rate_hz,
                    follows_another ? "; its inputs share one oscillator, so give them one center" : "");
    if (!usable) {
      throw std::runtime_error(outcome);
    }
    if (follows_another) {
      info_.bad_settings.push_back(outcome);
    }
  }
  if (std::abs(info_.sample_rate_hz / settings.sample_rate_hz - 1.0) > rate_rounding) {
    info_.warnings.push_back(
        fmt::format("it runs at {:g} MS/s, not at the {:g} asked for; it lists {}",
                    info_.sample_rate_hz / 1e6, settings.sample_rate_hz / 1e6,
                    ranges_text(device_->getSampleRateRange(receive, settings.tunings.front().input))));
  }
}

void Device::start_stream(const DeviceSettings& settings) {
  rows_per_read_ = std::clamp<std::size_t>(device_->getStreamMTU(stream_), 1, 1 << 20);
  if (std::ranges::count(device_->getSettingInfo(), "orbits", &SoapySDR::ArgInfo::key) > 0) {
    info_.orbits = device_->readSetting("orbits");
  }
  // Several inputs stay aligned only if they start at a given time.
  const bool timed = settings.tunings.size() > 1 && device_->hasHardwareTime();
  const int timed_status =
      timed ? device_->activateStream(stream_, SOAPY_SDR_HAS_TIME, device_->getHardwareTime() + 100'000'000)
            : SOAPY_SDR_NOT_SUPPORTED;
  if (const int status = timed_status == 0 ? 0 : device_->activateStream(stream_)) {
    throw std::runtime_error(fmt::format("its stream does not start: {}", SoapySDR::errToStr(status)));
  }
}

Reading Device::read(std::span<void* const> buffers) {
  using enum Reading::Outcome;
  int flags = 0;
  long long time_ns = 0;
  const int result = device_->readStream(stream_, buffers.data(), rows_per_read_, flags, time_ns, 100'000);
  const bool ends_burst = (flags & SOAPY_SDR_END_BURST) != 0;
  if (result > 0) {
    return {samples, std::min<std::size_t>(result, rows_per_read_),
            (flags & SOAPY_SDR_HAS_TIME) != 0 ? std::optional<std::int64_t>(time_ns) : std::nullopt,
            ends_burst};
  }
  if (result == 0) {
    // The driver of an Airspy that has stopped answers so at once, every time.
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
    return {.outcome = timeout, .ends_burst = ends_burst};
  }
  if (result == SOAPY_SDR_TIMEOUT) {
    return {timeout};
  }
  return {result == SOAPY_SDR_OVERFLOW ? overflow : error};
}

}  // namespace sarlut::drivers::radio
