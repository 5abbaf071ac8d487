// Stands in for libhackrf 2022.09, with HackRF Ones that cannot transmit. It has what SoapySDR's module
// calls.

#include <libhackrf/hackrf.h>

#include <algorithm>
#include <array>

#include "usb_radio.hpp"

using sarlut::stand_in::list_ports;
using sarlut::stand_in::Port;
using sarlut::stand_in::UsbRadio;

namespace {

constexpr int hackrf_buffer_bytes = 262'144;
constexpr uint32_t narrowest_filter_hz = 1'750'000;

}  // namespace

// The library's header gives the names.
// NOLINTBEGIN(readability-identifier-naming, readability-inconsistent-declaration-parameter-name)
struct hackrf_device {
  std::unique_ptr<UsbRadio> radio;
};

int hackrf_init() { return HACKRF_SUCCESS; }
int hackrf_exit() { return HACKRF_SUCCESS; }

const char* hackrf_error_name(hackrf_error error) { return error == HACKRF_SUCCESS ? "success" : "failure"; }
const char* hackrf_board_id_name(hackrf_board_id /*board*/) { return "HackRF One"; }

hackrf_device_list_t* hackrf_device_list() {
  return new hackrf_device_list_t{.devicecount = static_cast<int>(list_ports("hackrf").size())};
}

void hackrf_device_list_free(hackrf_device_list_t* list) { delete list; }

int hackrf_device_list_open(hackrf_device_list_t* /*list*/, int index, hackrf_device** device) {
  const std::vector<Port> ports = list_ports("hackrf");
  if (index < 0 || index >= std::ssize(ports)) {
    return HACKRF_ERROR_INVALID_PARAM;
  }
  auto radio = UsbRadio::open(ports[index]);
  if (!radio) {
    return HACKRF_ERROR_LIBUSB;
  }
  *device = new hackrf_device{std::move(radio)};
  return HACKRF_SUCCESS;
}

/// The end of a serial number is enough.
int hackrf_open_by_serial(const char* const serial, hackrf_device** device) {
  const std::vector<Port> ports = list_ports("hackrf");
  const auto found = std::ranges::find_if(
      ports, [serial](const Port& port) { return serial == nullptr || port.serial.ends_with(serial); });
  return found == ports.end()
             ? HACKRF_ERROR_NOT_FOUND
             : hackrf_device_list_open(nullptr, static_cast<int>(found - ports.begin()), device);
}

int hackrf_close(hackrf_device* device) {
  delete device;
  return HACKRF_SUCCESS;
}

int hackrf_board_id_read(hackrf_device* /*device*/, uint8_t* board) {
  *board = BOARD_ID_HACKRF_ONE;
  return HACKRF_SUCCESS;
}

int hackrf_version_string_read(hackrf_device* /*device*/, char* version, uint8_t room) {
  version[std::string_view("2022.09.1").copy(version, room - 1)] = '\0';
  return HACKRF_SUCCESS;
}

/// The serial number has 32 hex digits.
int hackrf_board_partid_serialno_read(hackrf_device* device, read_partid_serialno_t* numbers) {
  *numbers = {};
  for (std::size_t word = 0; word < std::size(numbers->serial_no); ++word) {
    numbers->serial_no[word] = std::stoul(device->radio->serial().substr(8 * word, 8), nullptr, 16);
  }
  return HACKRF_SUCCESS;
}

int hackrf_si5351c_read(hackrf_device* /*device*/, uint16_t /*address*/, uint16_t* value) {
  constexpr uint16_t no_outside_clock = 0x51;
  *value = no_outside_clock;
  return HACKRF_SUCCESS;
}

int hackrf_set_freq(hackrf_device* device, const uint64_t center_hz) {
  device->radio->center_hz = static_cast<double>(center_hz);
  return HACKRF_SUCCESS;
}

int hackrf_set_sample_rate(hackrf_device* device, const double rate_hz) {
  device->radio->rate_hz = rate_hz;
  return HACKRF_SUCCESS;
}

// These are accepted, and change no sample.
uint32_t hackrf_compute_baseband_filter_bw(const uint32_t /*bandwidth_hz*/) { return narrowest_filter_hz; }
uint32_t hackrf_compute_baseband_filter_bw_round_down_lt(const uint32_t /*bandwidth_hz*/) {
  return narrowest_filter_hz;
}
int hackrf_set_baseband_filter_bandwidth(hackrf_device* /*device*/, const uint32_t /*bandwidth_hz*/) {
  return HACKRF_SUCCESS;
}
int hackrf_set_amp_enable(hackrf_device* device, const uint8_t on) { return device->radio->note("amp", on); }
int hackrf_set_antenna_enable(hackrf_device* device, const uint8_t on) {
  return device->radio->note("bias", on);
}
int hackrf_set_lna_gain(hackrf_device* device, uint32_t gain_db) {
  return device->radio->note("lna", static_cast<int>(gain_db));
}
int hackrf_set_vga_gain(hackrf_device* device, uint32_t gain_db) {
  return device->radio->note("vga", static_cast<int>(gain_db));
}

int hackrf_start_rx(hackrf_device* device, hackrf_sample_block_cb_fn callback, void* context) {
  if (device->radio->is_streaming()) {
    return HACKRF_ERROR_BUSY;
  }
  device->radio->start(sarlut::dsp::SampleFormat::int8, hackrf_buffer_bytes / 2,
                       [=](std::span<std::byte> buffer) {
                         hackrf_transfer transfer{.device = device,
                                                  .buffer = reinterpret_cast<uint8_t*>(buffer.data()),
                                                  .buffer_length = hackrf_buffer_bytes,
                                                  .valid_length = hackrf_buffer_bytes,
                                                  .rx_ctx = context};
                         return callback(&transfer) == 0;
                       });
  return HACKRF_SUCCESS;
}

int hackrf_stop_rx(hackrf_device* device) {
  device->radio->stop();
  return HACKRF_SUCCESS;
}

int hackrf_is_streaming(hackrf_device* device) {
  return device->radio->is_streaming() ? HACKRF_TRUE : HACKRF_ERROR_STREAMING_STOPPED;
}

// The module does not load without these.
int hackrf_start_tx(hackrf_device* /*device*/, hackrf_sample_block_cb_fn /*callback*/, void* /*context*/) {
  return HACKRF_ERROR_OTHER;
}
int hackrf_stop_tx(hackrf_device* /*device*/) { return HACKRF_ERROR_OTHER; }
int hackrf_set_txvga_gain(hackrf_device* /*device*/, uint32_t /*gain_db*/) { return HACKRF_ERROR_OTHER; }
// NOLINTEND(readability-identifier-naming, readability-inconsistent-declaration-parameter-name)
