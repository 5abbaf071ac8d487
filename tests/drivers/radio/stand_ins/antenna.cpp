#include "antenna.hpp"

#include <array>
#include <cmath>

namespace sarlut::stand_in {
namespace {

constexpr std::size_t most_ready_rows = 8'000'000;

}  // namespace

Antenna::Antenna(radio::Script script, double rate_hz, double center_hz, std::size_t rows_per_buffer)
    : script_(std::move(script)), rows_per_buffer_(rows_per_buffer) {
  radio::Script silence = script_;
  silence.scene.random_beacons = silence.scene.self_tests = 0;
  silence.scene.duration_s = simulate::max_duration_s;
  noise_ = std::make_unique<radio::Player>(silence, rate_hz, center_hz);

  // The self-tests come close together, so each gets a frequency of its own.
  for (int beacon = 0; beacon < script_.scene.self_tests; ++beacon) {
    script_.scene.beacon_frequencies_hz.push_back(406.022e6 + 54e3 * beacon / script_.scene.self_tests);
  }
  scene_ = std::make_unique<radio::Player>(script_, rate_hz, center_hz);

  // A head start of half a second.
  while (ready_.empty() || ready_.back().end_s < 0.5) {
    ready_.push_back(work_out_next());
  }
  thread_ = std::jthread([this](const std::stop_token& stop) { keep_ahead(stop); });
}

Antenna::Buffer Antenna::take() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [this] { return !ready_.empty(); });
  Buffer buffer = std::move(ready_.front());
  ready_.pop_front();
  changed_.notify_all();
  return buffer;
}

Antenna::Buffer Antenna::work_out_next() {
  const double rate_hz = scene_->rate_hz();
  auto& losses = script_.faults;
  if (!losses.empty() && losses.begin()->first * rate_hz <= static_cast<double>(next_row_)) {
    losses.erase(losses.begin());
    next_row_ += std::llround(script_.loss_s * rate_hz);
    scene_->skip_to(next_row_);
  }
  constexpr std::array<std::size_t, 1> only_channel{0};
  const std::size_t row_bytes = 2 * dsp::bytes_per_value(script_.scene.format);
  std::vector<std::byte> bytes(rows_per_buffer_ * row_bytes);
  void* room = bytes.data();
  const std::size_t scene_rows = scene_->play(only_channel, &room, rows_per_buffer_);
  room = bytes.data() + scene_rows * row_bytes;
  noise_->play(only_channel, &room, rows_per_buffer_ - scene_rows);
  next_row_ += static_cast<std::int64_t>(rows_per_buffer_);
  return {std::move(bytes), static_cast<double>(next_row_) / rate_hz};
}

void Antenna::keep_ahead(const std::stop_token& stop) {
  while (!stop.stop_requested()) {
    Buffer buffer = work_out_next();
    std::unique_lock lock(mutex_);
    ready_.push_back(std::move(buffer));
    changed_.notify_all();
    changed_.wait(lock, stop, [this] { return ready_.size() * rows_per_buffer_ < most_ready_rows; });
  }
}

}  // namespace sarlut::stand_in
