// Stands in for libairspy 1.0, with Airspy R2s. It has what SoapySDR's module calls.

#include <libairspy/airspy.h>

#include <algorithm>
#include <array>

#include "usb_radio.hpp"

using sarlut::dsp::SampleFormat;
using sarlut::stand_in::list_ports;
using sarlut::stand_in::Port;
using sarlut::stand_in::UsbRadio;

namespace {

/// It starts at the first.
constexpr std::array<uint32_t, 2> airspy_rates_hz{10'000'000, 2'500'000};
constexpr int airspy_buffer_rows = 65'536;

uint64_t serial_number(const Port& port) { return std::stoull(port.serial, nullptr, 16); }

}  // namespace

// The library's header gives the names.
// NOLINTBEGIN(readability-identifier-naming, readability-inconsistent-declaration-parameter-name)
struct airspy_device {
  std::unique_ptr<UsbRadio> radio;
  airspy_sample_type sample_type = AIRSPY_SAMPLE_FLOAT32_IQ;
};

void airspy_lib_version(airspy_lib_version_t* version) {
  *version = {AIRSPY_VER_MAJOR, AIRSPY_VER_MINOR, AIRSPY_VER_REVISION};
}

int airspy_list_devices(uint64_t* serials, int room) {
  int count = 0;
  for (const Port& port : list_ports("airspy")) {
    if (serials == nullptr) {
      ++count;
    } else if (count < room) {
      serials[count++] = serial_number(port);
    }
  }
  return count;
}

/// A serial number of 0 means any. A radio that is busy is passed over.
int airspy_open_sn(airspy_device** device, uint64_t serial) {
  for (const Port& port : list_ports("airspy")) {
    if (auto radio = serial == 0 || serial == serial_number(port) ? UsbRadio::open(port) : nullptr) {
      radio->rate_hz = airspy_rates_hz.front();
      *device = new airspy_device{std::move(radio)};
      return AIRSPY_SUCCESS;
    }
  }
  return AIRSPY_ERROR_NOT_FOUND;
}

int airspy_open(airspy_device** device) { return airspy_open_sn(device, 0); }

int airspy_close(airspy_device* device) {
  delete device;
  return AIRSPY_SUCCESS;
}

/// With no room, it gives their number.
int airspy_get_samplerates(airspy_device* /*device*/, uint32_t* rates_hz, const uint32_t room) {
  if (room > airspy_rates_hz.size()) {
    return AIRSPY_ERROR_INVALID_PARAM;
  }
  *rates_hz = airspy_rates_hz.size();
  std::copy_n(airspy_rates_hz.begin(), room, rates_hz);
  return AIRSPY_SUCCESS;
}

/// The firmware refuses a rate that it does not list, and keeps the one that it has.
int airspy_set_samplerate(airspy_device* device, uint32_t rate_or_index) {
  const uint32_t rate_hz =
      rate_or_index < airspy_rates_hz.size() ? airspy_rates_hz[rate_or_index] : rate_or_index;
  if (std::ranges::count(airspy_rates_hz, rate_hz) == 0) {
    return AIRSPY_ERROR_LIBUSB;
  }
  device->radio->rate_hz = rate_hz;
  return AIRSPY_SUCCESS;
}

int airspy_set_sample_type(airspy_device* device, airspy_sample_type sample_type) {
  device->sample_type = sample_type;
  return AIRSPY_SUCCESS;
}

int airspy_set_freq(airspy_device* device, const uint32_t center_hz) {
  device->radio->center_hz = center_hz;
  return AIRSPY_SUCCESS;
}

// These are accepted, and change no sample.
int airspy_set_lna_gain(airspy_device* device, uint8_t step) { return device->radio->note("lna", step); }
int airspy_set_mixer_gain(airspy_device* device, uint8_t step) { return device->radio->note("mixer", step); }
int airspy_set_vga_gain(airspy_device* device, uint8_t step) { return device->radio->note("vga", step); }
int airspy_set_lna_agc(airspy_device* /*device*/, uint8_t /*on*/) { return AIRSPY_SUCCESS; }
int airspy_set_mixer_agc(airspy_device* /*device*/, uint8_t /*on*/) { return AIRSPY_SUCCESS; }
int airspy_set_rf_bias(airspy_device* device, uint8_t on) { return device->radio->note("bias", on); }
int airspy_set_packing(airspy_device* /*device*/, uint8_t /*on*/) { return AIRSPY_SUCCESS; }

int airspy_start_rx(airspy_device* device, airspy_sample_block_cb_fn callback, void* context) {
  if (device->radio->is_streaming()) {
    return AIRSPY_ERROR_BUSY;
  }
  const airspy_sample_type type = device->sample_type;
  if (type != AIRSPY_SAMPLE_INT16_IQ && type != AIRSPY_SAMPLE_FLOAT32_IQ) {
    return AIRSPY_ERROR_INVALID_PARAM;
  }
  device->radio->start(type == AIRSPY_SAMPLE_INT16_IQ ? SampleFormat::int16 : SampleFormat::float32,
                       airspy_buffer_rows, [=](std::span<std::byte> buffer) {
                         airspy_transfer transfer{device, context, buffer.data(), airspy_buffer_rows,
                                                  0,      type};
                         return callback(&transfer) == 0;
                       });
  return AIRSPY_SUCCESS;
}

int airspy_stop_rx(airspy_device* device) {
  device->radio->stop();
  return AIRSPY_SUCCESS;
}

int airspy_is_streaming(airspy_device* device) { return device->radio->is_streaming() ? AIRSPY_TRUE : 0; }
// NOLINTEND(readability-identifier-naming, readability-inconsistent-declaration-parameter-name)
