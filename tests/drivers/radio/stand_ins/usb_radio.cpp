#include "usb_radio.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>

#include "antenna.hpp"
#include "drivers/system/host_clock.hpp"

namespace sarlut::stand_in {

using drivers::host_seconds;

std::vector<Port> list_ports(const std::string& kind) {
  const char* bus = std::getenv("SARLUT_STAND_IN_BUS");
  std::vector<Port> ports;
  if (bus == nullptr || !std::filesystem::exists(std::filesystem::path(bus) / kind)) {
    return ports;
  }
  for (const auto& entry : std::filesystem::directory_iterator(std::filesystem::path(bus) / kind)) {
    std::string line;
    std::getline(std::ifstream(entry.path()), line);
    auto arguments = drivers::radio::parse_arguments("driver=sarlut," + line);
    const std::string serial = arguments.at("serial");
    arguments.erase("serial");
    ports.push_back({entry.path(), serial, arguments});
  }
  std::ranges::sort(ports, {}, &Port::file);
  return ports;
}

std::unique_ptr<UsbRadio> UsbRadio::open(const Port& port) {
  const int file = ::open(port.file.c_str(), O_RDONLY | O_CLOEXEC);
  if (::flock(file, LOCK_EX | LOCK_NB) != 0) {
    ::close(file);
    return nullptr;
  }
  return std::make_unique<UsbRadio>(port, file);
}

UsbRadio::~UsbRadio() {
  stop();
  ::close(locked_file_);
}

void UsbRadio::stream(dsp::SampleFormat format, std::size_t rows_per_buffer, const Deliver& deliver) {
  streaming_ = true;
  play(format, rows_per_buffer, deliver);
}

void UsbRadio::start(dsp::SampleFormat format, std::size_t rows_per_buffer, Deliver deliver) {
  stop();
  streaming_ = true;
  thread_ = std::thread(&UsbRadio::play, this, format, rows_per_buffer, std::move(deliver));
}

int UsbRadio::note(const std::string& setting, int value) const {
  std::ofstream(port_.file.parent_path().parent_path() / "settings", std::ios::app)
      << setting << '=' << value << '\n';
  return 0;
}

void UsbRadio::stop() {
  cancel();
  if (thread_.joinable()) {
    thread_.join();
  }
}

void UsbRadio::play(dsp::SampleFormat format, std::size_t rows_per_buffer, const Deliver& deliver) {
  auto arguments = port_.arguments;
  const auto kept_rate = arguments.extract("true_rate_hz");
  const double true_rate_hz = kept_rate ? std::stod(kept_rate.mapped()) : rate_hz;
  radio::Script script = radio::parse_script(arguments);
  script.scene.format = format;
  Antenna antenna(std::move(script), true_rate_hz, center_hz, rows_per_buffer);

  // If a busy host holds this thread up, catching up all at once would overflow the driver's buffers.
  const double least_pause_s = static_cast<double>(rows_per_buffer) / true_rate_hz / 4;
  const double start_s = host_seconds();
  for (double due_s = start_s; streaming_; due_s = std::max(due_s, host_seconds() - 2 * least_pause_s)) {
    Antenna::Buffer buffer = antenna.take();
    due_s = std::max(start_s + buffer.end_s, due_s + least_pause_s);
    while (streaming_ && host_seconds() < due_s) {
      std::this_thread::sleep_for(std::chrono::duration<double>(std::min(due_s - host_seconds(), 0.05)));
    }
    if (streaming_ && !deliver(buffer.bytes)) {
      streaming_ = false;
    }
  }
}

}  // namespace sarlut::stand_in
