#pragma once

#include <memory>
#include <span>
#include <string>
#include <thread>

#include "calibration/base/names.hpp"
#include "calibration/base/utc.hpp"
#include "drivers/radio/device.hpp"

namespace sarlut::drivers::radio {

enum class TimeSource {
  system,
  hardware,
  pps,
  recorded,  ///< That of a replay, and so not the present.
};
constexpr auto names_of(TimeSource /*kind*/) { return std::array{"system", "hardware", "pps", "hardware"}; }

/// Consecutive rows of all a radio's channels. One without rows ends its stream.
struct Block {
  std::shared_ptr<const StreamInfo> stream;  ///< Another one after each reopening.
  std::int64_t first_index = 0;              ///< Sample periods since the stream began, lost ones included.
  std::size_t rows = 0;
  UtcTime time;  ///< Of the first row, as well as it is known now.
  TimeSource time_source = TimeSource::system;
  double time_sigma_s = 0.0;
  bool after_estimated_gap = false;

  std::size_t bytes_per_channel = 0;
  std::unique_ptr<std::byte[]> bytes;

  [[nodiscard]] std::int64_t end_index() const { return first_index + static_cast<std::int64_t>(rows); }
  [[nodiscard]] double seconds() const { return static_cast<double>(rows) / stream->sample_rate_hz; }
  [[nodiscard]] std::span<const std::byte> channel(std::size_t number) const {
    return {bytes.get() + number * bytes_per_channel, rows * stream->bytes_per_row()};
  }
};

struct RadioSettings {
  DeviceSettings device;
  double timeout_s = 3.0;               ///< So long without a sample, and it is closed and opened again.
  std::optional<double> clock_error_s;  ///< Of the system clock; by default what the kernel says.
  /// When decoding falls behind, samples are left with the driver and not dropped. That suits a source which
  /// can pause.
  bool wait_when_behind = false;
  /// A stream that gives errors after the end of a burst has ended, and is not opened again.
  bool stop_at_end = false;
};

/// Only a replay ends.
enum class RadioPhase { opening, receiving, failed, ended };
constexpr auto names_of(RadioPhase /*kind*/) { return std::array{"opening", "receiving", "failed", "ended"}; }

struct RadioState {
  RadioPhase phase = RadioPhase::opening;
  std::string error;
  double backlog_s = 0.0;
  std::optional<double> other_rate_hz;  ///< At which samples arrive, if that is not the rate it states.
  std::string bad_settings;             ///< What its driver did not take. Empty if all is well.
  std::string missing_lock;             ///< To GPS or to its frequency reference. Empty if all is well.
  std::int64_t samples = 0;
  std::int64_t overflows = 0;
  std::int64_t stream_errors = 0;
  std::int64_t failures = 0;         ///< Of a stream, or to open one.
  std::int64_t lost_samples = 0;     ///< Before they reached this process.
  std::int64_t dropped_samples = 0;  ///< Because the ring was full, or was not emptied in time at a stop.
};

/// Keeps a device open and read, on a thread of its own, into a bounded ring. Any thread may use it.
class Radio {
 public:
  static constexpr double ring_s = 10.0;
  static constexpr double most_ring_bytes = 512 << 20;

  /// `name` is for the log.
  Radio(RadioSettings settings, std::string name);
  Radio(const Radio&) = delete;
  Radio& operator=(const Radio&) = delete;
  ~Radio();

  /// Waits for the next block. Null once the radio has been stopped or has ended, and the ring is empty.
  /// What has not been taken half a second after `stop` is dropped, so that a backlog cannot hold up the end.
  [[nodiscard]] std::shared_ptr<const Block> take();
  [[nodiscard]] RadioState state() const;
  /// The ring is a quarter full.
  [[nodiscard]] bool is_falling_behind() const;

  void stop();
  /// After `stop`. False if the reader hangs in the driver: it is then left there, and the process should end
  /// without running static destructors.
  bool join();

 private:
  class Reader;
  struct Ring;
  std::shared_ptr<Ring> ring_;
  std::thread thread_;
};

}  // namespace sarlut::drivers::radio
