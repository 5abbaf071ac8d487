#pragma once

#include <cmath>
#include <condition_variable>
#include <deque>
#include <map>
#include <mutex>
#include <thread>

#include "drivers/recording/capture_writer.hpp"
#include "pipeline/station/health/status.hpp"
#include "pipeline/station/settings/settings.hpp"

namespace sarlut::station {

/// A stretch of a radio's stream under one description. One run of the graph decodes it.
struct Take {
  drivers::RecordingInfo info;   ///< Named after the radio.
  std::int64_t first_index = 0;  ///< The stream's index at the channels' start time.
  bool is_pass = false;          ///< It goes into one file, however long the period is.
  bool wanted = true;            ///< Not so the time between passes.
  bool waits_for_disk = false;   ///< As its radio waits for the decoder.

  [[nodiscard]] double rate_hz() const { return info.channels.front().sample_rate_hz; }
  [[nodiscard]] UtcTime time_of(std::int64_t index) const {
    return *info.channels.front().start_time +
           std::chrono::nanoseconds(std::llround(1e9L * (index - first_index) / rate_hz()));
  }
};

/// Writes captures on a thread of its own. It gives up samples, never time: `add` waits only for a take
/// that asks for it. Any thread may use it.
class Recorder {
 public:
  static constexpr std::size_t most_queued_bytes = 128 << 20;
  /// Called on the recorder's thread as a file is begun, to complete its description.
  using Describe = std::function<void(drivers::RecordingInfo&)>;

  Recorder(RecorderSettings settings, Describe describe);
  Recorder(const Recorder&) = delete;
  Recorder& operator=(const Recorder&) = delete;
  /// Writes what is queued.
  ~Recorder();

  void add(const std::shared_ptr<const Take>& take, std::shared_ptr<const drivers::radio::Block> block);
  void end(const std::shared_ptr<const Take>& take);
  /// Leaves the processor to the decoders for a while.
  void give_way();

  /// Fills in the recording, its losses, its load and its problems.
  void report(Status& status) const;

 private:
  struct Item {
    std::shared_ptr<const Take> take;
    std::shared_ptr<const drivers::radio::Block> block;  ///< Null ends the take.
  };
  struct File {
    std::shared_ptr<const Take> take;
    std::filesystem::path path;
    std::unique_ptr<drivers::CaptureWriter> writer;
    std::int64_t first_index = 0;
    std::int64_t next_index = 0;
    std::int64_t bytes = 0;
  };

  void work();
  void write(const Item& item);
  [[nodiscard]] File begin_file(const Item& item) const;
  void close(const std::string& radio);
  void look_after_disk();
  /// Deletes the oldest captures until the rest fit the quota, and returns the size of those.
  [[nodiscard]] std::int64_t keep_quota() const;
  void shed(const std::string& cause);

  RecorderSettings settings_;
  Describe describe_;
  // The thread's own.
  std::map<std::string, File> files_;
  std::string obstacle_;
  double retry_at_s_ = 0.0;

  mutable std::mutex mutex_;  ///< Guards the queue, the status and the counts below.
  std::condition_variable changed_;
  std::deque<Item> queue_;
  std::size_t queued_bytes_ = 0;
  bool stopping_ = false;
  RecordingStatus status_;
  std::string shed_cause_;
  double shed_until_s_ = 0.0;
  std::int64_t shed_samples_ = 0;
  std::int64_t unwritten_samples_ = 0;
  double busy_s_ = 0.0;
  std::thread thread_;
};

}  // namespace sarlut::station
