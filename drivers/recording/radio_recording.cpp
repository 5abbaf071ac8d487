#include "drivers/recording/radio_recording.hpp"

#include <algorithm>
#include <chrono>
#include <thread>

#include "drivers/system/file_error.hpp"

namespace sarlut::drivers {
namespace {

class RadioRecording final : public Recording {
 public:
  RadioRecording(const radio::RadioSettings& settings, const std::string& name,
                 std::optional<double> duration_s, const std::atomic<bool>& stop)
      : info_{.name = name, .container = "radio", .live = true},
        duration_s_(duration_s),
        radio_(settings, name),
        watcher_([this, &stop](const std::stop_token& closing) { watch(stop, closing); }) {
    take_block();
    if (!block_) {
      throw FileError(name, "it was stopped before it gave a sample");
    }
    stream_ = block_->stream;
    first_index_ = block_->first_index;
    info_.warnings = stream_->warnings;
    info_.channels = {{.name = "main",
                       .format = stream_->format,
                       .sample_rate_hz = stream_->sample_rate_hz,
                       .center_frequency_hz = stream_->centers_hz.front(),
                       .start_time = block_->time}};
  }

  [[nodiscard]] const RecordingInfo& info() const override { return info_; }

  SampleRun read(std::size_t /*channel*/, std::span<std::byte> buffer) override {
    if (block_ && rows_taken_ == block_->rows) {
      take_block();
    }
    if (!block_) {
      return {};
    }
    const std::int64_t index = block_->first_index + static_cast<std::int64_t>(rows_taken_) - first_index_;
    if (duration_s_ && static_cast<double>(index) >= *duration_s_ * stream_->sample_rate_hz) {
      return {};
    }
    const std::size_t row_bytes = stream_->bytes_per_row();
    const std::size_t rows = std::min(block_->rows - rows_taken_, buffer.size() / row_bytes);
    std::copy_n(block_->channel(0).data() + rows_taken_ * row_bytes, rows * row_bytes, buffer.data());
    rows_taken_ += rows;
    return {index, rows};
  }

 private:
  /// Waiting for a block ends only when the radio is stopped.
  void watch(const std::atomic<bool>& stop, const std::stop_token& closing) {
    while (!stop && !closing.stop_requested() && radio_.state().failures == 0) {
      std::this_thread::sleep_for(std::chrono::milliseconds(50));
    }
    radio_.stop();
  }

  void take_block() {
    block_ = radio_.take();
    rows_taken_ = 0;
    if (block_ && block_->rows > 0) {
      return;
    }
    block_.reset();
    radio_.stop();
    radio_.join();
    if (const radio::RadioState state = radio_.state(); state.failures > 0) {
      throw FileError(info_.name, state.error);
    }
  }

  RecordingInfo info_;
  std::optional<double> duration_s_;
  radio::Radio radio_;
  std::jthread watcher_;
  std::shared_ptr<const radio::StreamInfo> stream_;
  std::shared_ptr<const radio::Block> block_;
  std::size_t rows_taken_ = 0;
  std::int64_t first_index_ = 0;
};

}  // namespace

std::unique_ptr<Recording> open_radio_recording(const radio::RadioSettings& settings, const std::string& name,
                                                std::optional<double> duration_s,
                                                const std::atomic<bool>& stop) {
  return std::make_unique<RadioRecording>(settings, name, duration_s, stop);
}

}  // namespace sarlut::drivers
