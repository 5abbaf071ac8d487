#include "drivers/radio/radio.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <condition_variable>
#include <cstring>
#include <deque>
#include <mutex>
#include <utility>

#include "drivers/radio/host_clock.hpp"
#include "drivers/radio/sample_clock.hpp"

namespace sarlut::drivers::radio {
namespace {

using Phase = RadioState::Phase;
using Seconds = std::chrono::duration<double>;

constexpr double radio_block_s = 0.05;
/// The least time that a sample takes through converter, bus and driver, which the host cannot see.
constexpr double unseen_latency_s = 0.02;
constexpr double unsynchronised_clock_s = 2.0;
constexpr double hardware_time_sigma_s = 1e-7;
/// A longer jump in a simulation is the time between two passes, and no loss.
constexpr double longest_simulated_loss_s = 60.0;

}  // namespace

/// Shared with the reader's thread, which may outlive the Radio.
struct Radio::Ring {
  RadioSettings settings;
  std::function<void(const std::string&)> log;
  std::mutex mutex;
  std::condition_variable changed;
  std::deque<std::shared_ptr<const Block>> blocks;
  RadioState state;
  double capacity_s = ring_s;
  double last_heard_s = 0.0;
  bool stopping = false;
  bool reader_done = false;

  /// Returns whether to go on.
  template <typename Change>
  bool update(const Change& change) {
    const std::scoped_lock lock(mutex);
    if (!stopping) {
      change(state);
    }
    return !stopping;
  }

  void put(Block block) {
    const StreamInfo& stream = *block.stream;
    const auto row_bytes = static_cast<double>(stream.bytes_per_row() * stream.centers_hz.size());
    std::unique_lock lock(mutex);
    capacity_s = std::min(ring_s, most_ring_bytes / row_bytes / stream.sample_rate_hz);
    if (stream.waits) {
      last_heard_s = INFINITY;
      changed.wait(lock, [this] { return stopping || state.backlog_s < capacity_s / 10; });
      last_heard_s = host_seconds();
    }
    if (block.rows > 0 && state.backlog_s > capacity_s) {
      state.dropped_samples += static_cast<std::int64_t>(block.rows);
    } else if (!stopping) {
      state.backlog_s += block.seconds();
      blocks.push_back(std::make_shared<const Block>(std::move(block)));
      changed.notify_all();
    }
  }

  void keep_open();
};

/// One stream, from opening to failure: gathers reads into blocks, and gives each its place and time.
class Radio::Reader {
 public:
  explicit Reader(Ring& ring)
      : ring_(ring),
        device_(ring.settings.device),
        stream_(std::make_shared<const StreamInfo>(device_.info())),
        rate_hz_(stream_->sample_rate_hz),
        clock_(rate_hz_),
        block_(make_block()) {}

  /// Returns why it failed, or nothing if it was stopped or has ended.
  std::string run() {
    ring_.update([this](RadioState&) { std::ranges::for_each(stream_->warnings, ring_.log); });
    std::string failure;
    try {
      while (read_once()) {
      }
    } catch (const std::exception& error) {
      failure = error.what();
    }
    hand_over(true);
    ring_.put({.stream = stream_});
    return failure;
  }

  [[nodiscard]] bool has_worked() const { return next_row_ > rate_hz_; }

 private:
  [[nodiscard]] Block make_block() const {
    const std::size_t rows = static_cast<std::size_t>(radio_block_s * rate_hz_) + device_.rows_per_read();
    Block block{.stream = stream_, .bytes_per_channel = rows * stream_->bytes_per_row()};
    block.bytes =
        std::make_unique_for_overwrite<std::byte[]>(block.bytes_per_channel * stream_->centers_hz.size());
    return block;
  }

  std::vector<void*> room_in(Block& block) const {
    std::vector<void*> room;
    room.reserve(stream_->centers_hz.size());
    for (std::size_t channel = 0; channel < stream_->centers_hz.size(); ++channel) {
      room.push_back(block.bytes.get() + channel * block.bytes_per_channel +
                     block.rows * stream_->bytes_per_row());
    }
    return room;
  }

  bool read_once() {
    using enum Reading::Outcome;
    const std::vector<void*> room = room_in(block_);
    const Reading reading = device_.read(room);
    if (reading.rows > 0) {
      accept(reading, room);
    } else if (reading.outcome == overflow || reading.outcome == error) {
      hand_over(false);
      loss_reported_ = true;
    }
    if (reading.outcome == error) {
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    // Counted in reads too, so that a host that was suspended or starved does not blame the radio.
    empty_reads_ = reading.outcome == samples ? 0 : empty_reads_ + 1;
    if (empty_reads_ > 3 && host_seconds() - heard_s_ > ring_.settings.timeout_s) {
      throw std::runtime_error(reading.outcome == timeout ? "it sends no samples"
                                                          : "its stream gives only errors");
    }
    const bool going_on = ring_.update([&](RadioState& state) {
      state.samples += static_cast<std::int64_t>(reading.rows);
      state.overflows += reading.outcome == overflow ? 1 : 0;
      state.stream_errors += reading.outcome == error ? 1 : 0;
      if (reading.outcome == samples) {
        ring_.last_heard_s = host_seconds();
        state.phase = Phase::receiving;
        state.error.clear();
      }
    });
    return going_on && reading.outcome != end;
  }

  /// Most stamps only count from the opening, or from a time that someone once set.
  [[nodiscard]] TimeSource source_of(std::int64_t stamp_ns) const {
    const calibration::UtcTime stamp{std::chrono::nanoseconds(stamp_ns)};
    if (stamp < std::chrono::sys_days{std::chrono::year{1990} / 1 / 1}) {
      return TimeSource::system;
    }
    if (stream_->set_by_pps) {
      return TimeSource::pps;
    }
    const bool trusted = stream_->simulated || ring_.settings.device.time_source == own_time_source;
    return trusted ? TimeSource::hardware : TimeSource::system;
  }

  /// The rows that the stamp shows to be missing. A stamp that goes back starts a new count.
  std::int64_t rows_skipped(std::int64_t stamp_ns) {
    const std::int64_t skipped =
        origin_ ? origin_->row + std::llround(1e-9L * (stamp_ns - origin_->stamp_ns) * rate_hz_) - next_row_
                : 0;
    if (!origin_ || skipped < -2) {
      source_ = next_row_ == 0 || source_ != TimeSource::system ? source_of(stamp_ns) : source_;
      origin_ = {next_row_, stamp_ns};
    }
    return skipped > 2 ? skipped : 0;
  }

  void accept(const Reading& reading, const std::vector<void*>& filled) {
    if (const std::int64_t skipped = reading.stamp_ns ? rows_skipped(*reading.stamp_ns) : 0) {
      Block next = make_block();
      const std::vector<void*> room = room_in(next);
      for (std::size_t channel = 0; channel < room.size(); ++channel) {
        std::memcpy(room[channel], filled[channel], reading.rows * stream_->bytes_per_row());
      }
      hand_over(false);
      block_ = std::move(next);
      next_row_ += skipped;
      loss_reported_ = false;
      count_loss(stream_->simulated && skipped > longest_simulated_loss_s * rate_hz_ ? 0 : skipped);
    }
    heard_s_ = host_seconds();
    block_.rows += reading.rows;
    next_row_ += static_cast<std::int64_t>(reading.rows);
    if (block_.seconds() >= radio_block_s) {
      hand_over(false);
    }
  }

  void count_loss(std::int64_t rows) {
    ring_.update([rows](RadioState& state) { state.lost_samples += rows; });
  }

  void hand_over(bool last) {
    if (block_.rows > 0) {
      Block block = std::exchange(block_, make_block());
      block.first_index = next_row_ - static_cast<std::int64_t>(block.rows);
      block.time_source = source_;
      const bool after_loss = std::exchange(loss_reported_, false);
      if (source_ == TimeSource::system) {
        clock_.add({block.first_index, static_cast<std::int64_t>(block.rows), heard_s_, after_loss});
        held_.push_back(std::move(block));
      } else {
        const std::int64_t elapsed_ns = std::llround(1e9L * (block.first_index - origin_->row) / rate_hz_);
        block.time = calibration::UtcTime(std::chrono::nanoseconds(origin_->stamp_ns + elapsed_ns));
        block.time_sigma_s = hardware_time_sigma_s;
        ring_.put(std::move(block));
      }
    }
    while (const auto place = clock_.next(last)) {
      Block& block = held_.front();
      block.first_index = place->first_index;
      block.time = calibration::add_seconds(system_time(), place->host_s - host_seconds());
      block.time_sigma_s = std::hypot(
          unseen_latency_s,
          ring_.settings.clock_error_s.value_or(system_clock_error_s().value_or(unsynchronised_clock_s)));
      block.after_estimated_gap = place->lost_rows > 0;
      count_loss(place->lost_rows);
      ring_.put(std::move(block));
      held_.pop_front();
    }
  }

  struct Origin {
    std::int64_t row;
    std::int64_t stamp_ns;
  };

  Ring& ring_;
  Device device_;
  std::shared_ptr<const StreamInfo> stream_;
  double rate_hz_;
  SampleClock clock_;
  Block block_;
  std::deque<Block> held_;  ///< Those that `clock_` has yet to place.
  std::int64_t next_row_ = 0;
  std::optional<Origin> origin_;
  TimeSource source_ = TimeSource::system;
  double heard_s_ = host_seconds();
  int empty_reads_ = 0;
  bool loss_reported_ = false;
};

void Radio::Ring::keep_open() {
  constexpr double first_pause_s = 0.25;
  constexpr double longest_pause_s = 5.0;
  for (double pause_s = first_pause_s;; pause_s = std::min(2 * pause_s, longest_pause_s)) {
    std::string failure;
    const auto conclude = [&] {
      update([&](RadioState& now) {
        now.phase = failure.empty() ? Phase::ended : Phase::failed;
        now.error = failure;
        now.failures += failure.empty() ? 0 : 1;
      });
      changed.notify_all();
    };
    try {
      Reader reader(*this);
      failure = reader.run();
      pause_s = reader.has_worked() ? first_pause_s : pause_s;
      conclude();  // Before closing, in which a driver may hang.
    } catch (const std::exception& error) {
      failure = fmt::format("it cannot be opened: {}", error.what());
      conclude();
    }
    std::unique_lock lock(mutex);
    if (failure.empty() || changed.wait_for(lock, Seconds(pause_s), [this] { return stopping; })) {
      reader_done = true;
      changed.notify_all();
      return;
    }
  }
}

Radio::Radio(RadioSettings settings, std::function<void(const std::string&)> log)
    : ring_(new Ring{std::move(settings), std::move(log)}), thread_([ring = ring_] { ring->keep_open(); }) {}

Radio::~Radio() {
  stop();
  join();
}

std::shared_ptr<const Block> Radio::take() {
  std::unique_lock lock(ring_->mutex);
  auto& blocks = ring_->blocks;
  ring_->changed.wait(
      lock, [&] { return !blocks.empty() || ring_->stopping || ring_->state.phase == Phase::ended; });
  if (blocks.empty()) {
    return nullptr;
  }
  std::shared_ptr<const Block> block = std::move(blocks.front());
  blocks.pop_front();
  ring_->state.backlog_s = blocks.empty() ? 0.0 : ring_->state.backlog_s - block->seconds();
  if (block->stream->waits && ring_->state.backlog_s < ring_->capacity_s / 20) {
    ring_->changed.notify_all();
  }
  return block;
}

RadioState Radio::state() const {
  const std::scoped_lock lock(ring_->mutex);
  RadioState state = ring_->state;
  if (state.phase == Phase::receiving &&
      host_seconds() - ring_->last_heard_s > ring_->settings.timeout_s + 1.0) {
    state.phase = Phase::failed;
    state.error = "its driver does not answer";
  }
  return state;
}

bool Radio::is_falling_behind() const {
  const std::scoped_lock lock(ring_->mutex);
  return ring_->state.backlog_s > ring_->capacity_s / 4;
}

void Radio::stop() {
  const std::scoped_lock lock(ring_->mutex);
  ring_->stopping = true;
  ring_->changed.notify_all();
}

bool Radio::join() {
  std::unique_lock lock(ring_->mutex);
  if (thread_.joinable()) {
    const bool done = ring_->changed.wait_for(lock, Seconds(2.0), [this] { return ring_->reader_done; });
    done ? thread_.join() : thread_.detach();
  }
  return ring_->reader_done;
}

}  // namespace sarlut::drivers::radio
