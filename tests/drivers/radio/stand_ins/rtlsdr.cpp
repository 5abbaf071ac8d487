// Stands in for librtlsdr 0.6, with R820T tuners. It has what SoapySDR's module calls.

#include <rtl-sdr.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cmath>
#include <utility>

#include "usb_radio.hpp"

using sarlut::stand_in::list_ports;
using sarlut::stand_in::Port;
using sarlut::stand_in::UsbRadio;

// The library's header gives the names.
// NOLINTBEGIN(readability-identifier-naming, readability-inconsistent-declaration-parameter-name)
struct rtlsdr_dev {
  std::unique_ptr<UsbRadio> radio;
  int correction_ppm = 0;
  int gain_tenth_db = 0;
};

uint32_t rtlsdr_get_device_count() { return list_ports("rtlsdr").size(); }

const char* rtlsdr_get_device_name(uint32_t index) {
  return index < rtlsdr_get_device_count() ? "Generic RTL2832U OEM" : "";
}

int rtlsdr_get_device_usb_strings(uint32_t index, char* maker, char* product, char* serial) {
  const std::vector<Port> ports = list_ports("rtlsdr");
  if (index >= ports.size()) {
    return -2;
  }
  const auto give = [](char* room, const std::string& text) {
    if (room != nullptr) {
      room[text.copy(room, 255)] = '\0';
    }
  };
  give(maker, "Realtek");
  give(product, "RTL2838UHIDIR");
  give(serial, ports[index].serial);
  return 0;
}

int rtlsdr_get_index_by_serial(const char* serial) {
  const std::vector<Port> ports = list_ports("rtlsdr");
  const auto found = std::ranges::find(ports, serial, &Port::serial);
  if (found == ports.end()) {
    return ports.empty() ? -2 : -3;
  }
  return static_cast<int>(found - ports.begin());
}

int rtlsdr_open(rtlsdr_dev_t** device, uint32_t index) {
  constexpr int usb_busy = -6;
  const std::vector<Port> ports = list_ports("rtlsdr");
  if (index >= ports.size()) {
    return -1;
  }
  auto radio = UsbRadio::open(ports[index]);
  if (!radio) {
    return usb_busy;
  }
  *device = new rtlsdr_dev{std::move(radio)};
  return 0;
}

int rtlsdr_close(rtlsdr_dev_t* device) {
  delete device;
  return 0;
}

int rtlsdr_set_center_freq(rtlsdr_dev_t* device, uint32_t center_hz) {
  device->radio->center_hz = center_hz;
  return 0;
}

uint32_t rtlsdr_get_center_freq(rtlsdr_dev_t* device) { return std::lround(device->radio->center_hz); }

int rtlsdr_set_sample_rate(rtlsdr_dev_t* device, uint32_t rate_hz) {
  if (rate_hz <= 225'000 || rate_hz > 3'200'000 || (rate_hz > 300'000 && rate_hz <= 900'000)) {
    return -EINVAL;
  }
  device->radio->rate_hz = rate_hz;
  return 0;
}

uint32_t rtlsdr_get_sample_rate(rtlsdr_dev_t* device) { return std::lround(device->radio->rate_hz); }

int rtlsdr_set_freq_correction(rtlsdr_dev_t* device, int correction_ppm) {
  return std::exchange(device->correction_ppm, correction_ppm) == correction_ppm ? -2 : 0;
}

int rtlsdr_get_freq_correction(rtlsdr_dev_t* device) { return device->correction_ppm; }

rtlsdr_tuner rtlsdr_get_tuner_type(rtlsdr_dev_t* /*device*/) { return RTLSDR_TUNER_R820T; }

int rtlsdr_get_tuner_gains(rtlsdr_dev_t* /*device*/, int* gains_tenth_db) {
  constexpr std::array some_steps{0, 87, 197, 297, 402, 496};
  if (gains_tenth_db != nullptr) {
    std::ranges::copy(some_steps, gains_tenth_db);
  }
  return some_steps.size();
}

int rtlsdr_set_tuner_gain(rtlsdr_dev_t* device, int gain_tenth_db) {
  device->gain_tenth_db = gain_tenth_db;
  return 0;
}

int rtlsdr_get_tuner_gain(rtlsdr_dev_t* device) { return device->gain_tenth_db; }

// These are accepted, and change no sample.
int rtlsdr_set_tuner_gain_mode(rtlsdr_dev_t* /*device*/, int /*manual*/) { return 0; }
int rtlsdr_set_tuner_if_gain(rtlsdr_dev_t* /*device*/, int /*stage*/, int /*gain*/) { return 0; }
int rtlsdr_set_tuner_bandwidth(rtlsdr_dev_t* /*device*/, uint32_t /*bandwidth_hz*/) { return 0; }
int rtlsdr_set_agc_mode(rtlsdr_dev_t* /*device*/, int /*on*/) { return 0; }
int rtlsdr_set_bias_tee(rtlsdr_dev_t* device, int on) { return device->radio->note("bias", on); }
int rtlsdr_set_direct_sampling(rtlsdr_dev_t* /*device*/, int /*on*/) { return 0; }
int rtlsdr_set_offset_tuning(rtlsdr_dev_t* /*device*/, int /*on*/) { return 0; }
int rtlsdr_set_testmode(rtlsdr_dev_t* /*device*/, int /*on*/) { return 0; }
int rtlsdr_reset_buffer(rtlsdr_dev_t* /*device*/) { return 0; }

int rtlsdr_read_async(rtlsdr_dev_t* device, rtlsdr_read_async_cb_t callback, void* context,
                      uint32_t /*buffers*/, uint32_t buffer_bytes) {
  constexpr uint32_t usual_buffer_bytes = 262'144;
  if (device->radio->is_streaming()) {
    return -2;
  }
  const uint32_t bytes = buffer_bytes > 0 && buffer_bytes % 512 == 0 ? buffer_bytes : usual_buffer_bytes;
  device->radio->stream(sarlut::dsp::SampleFormat::uint8, bytes / 2, [&](std::span<std::byte> buffer) {
    callback(reinterpret_cast<unsigned char*>(buffer.data()), bytes, context);
    return true;
  });
  return 0;
}

int rtlsdr_cancel_async(rtlsdr_dev_t* device) { return device->radio->cancel() ? 0 : -2; }
// NOLINTEND(readability-identifier-naming, readability-inconsistent-declaration-parameter-name)
