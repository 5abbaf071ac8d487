#include "usb_radio.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <fstream>

#include "drivers/radio/host_clock.hpp"
#include "tools/radio/player.hpp"

namespace sarlut::stand_in {
namespace {

using drivers::radio::host_seconds;

/// The samples at a radio's antenna: a scene with its losses, and after it noise.
class Antenna {
 public:
  Antenna(radio::Script script, double rate_hz, double center_hz)
      : script_(std::move(script)), rate_hz_(rate_hz) {
    // The self-tests come close together, so each gets a frequency of its own.
    for (int beacon = 0; beacon < script_.scene.self_tests; ++beacon) {
      script_.scene.beacon_frequencies_hz.push_back(406.022e6 + 54e3 * beacon / script_.scene.self_tests);
    }
    radio::Script silence = script_;
    silence.scene.random_beacons = silence.scene.self_tests = 0;
    silence.scene.beacon_frequencies_hz.clear();
    silence.scene.duration_s = simulate::max_duration_s;
    scene_ = std::make_unique<radio::Player>(script_, rate_hz, center_hz);
    noise_ = std::make_unique<radio::Player>(silence, rate_hz, center_hz);
  }

  /// Returns the seconds from the start of the scene to the end of the buffer.
  double fill(std::span<std::byte> buffer, std::size_t rows) {
    if (!script_.faults.empty() && script_.faults.begin()->first * rate_hz_ <= static_cast<double>(row_)) {
      script_.faults.erase(script_.faults.begin());
      row_ += std::llround(script_.loss_s * rate_hz_);
      scene_->skip_to(row_);
    }
    constexpr std::array<std::size_t, 1> only_channel{0};
    void* room = buffer.data();
    const std::size_t scene_rows = scene_->play(only_channel, &room, rows);
    room = buffer.data() + scene_rows * (buffer.size() / rows);
    noise_->play(only_channel, &room, rows - scene_rows);
    row_ += static_cast<std::int64_t>(rows);
    return static_cast<double>(row_) / rate_hz_;
  }

 private:
  radio::Script script_;
  double rate_hz_;
  std::unique_ptr<radio::Player> scene_;
  std::unique_ptr<radio::Player> noise_;
  std::int64_t row_ = 0;
};

}  // namespace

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
  Antenna antenna(std::move(script), true_rate_hz, center_hz);
  std::vector<std::byte> buffer(rows_per_buffer * 2 * dsp::bytes_per_value(format));

  // A test host may hold this thread up, which it cannot do to hardware. Catching up all at once would then
  // overflow the driver's buffers.
  const double least_pause_s = static_cast<double>(rows_per_buffer) / true_rate_hz / 4;
  const double start_s = host_seconds();
  for (double delivered_s = start_s; streaming_; delivered_s = host_seconds()) {
    const double due_s =
        std::max(start_s + antenna.fill(buffer, rows_per_buffer), delivered_s + least_pause_s);
    while (streaming_ && host_seconds() < due_s) {
      std::this_thread::sleep_for(std::chrono::duration<double>(std::min(due_s - host_seconds(), 0.05)));
    }
    if (streaming_ && !deliver(buffer)) {
      streaming_ = false;
    }
  }
}

}  // namespace sarlut::stand_in
