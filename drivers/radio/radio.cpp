#include "drivers/radio/radio.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <condition_variable>
#include <cstring>
#include <deque>
#include <mutex>
#include <utility>

#include "drivers/radio/rate_check.hpp"
#include "drivers/radio/sample_clock.hpp"
#include "drivers/radio/stamp_check.hpp"
#include "drivers/system/host_clock.hpp"
#include "drivers/system/log.hpp"

namespace sarlut::drivers::radio {
namespace {

using Seconds = std::chrono::duration<double>;

constexpr double radio_block_s = 0.05;
/// The least time that a sample takes through converter, bus and driver, which the host cannot see.
constexpr double unseen_latency_s = 0.02;
constexpr double unsynchronised_clock_s = 2.0;
constexpr double hardware_time_sigma_s = 1e-7;
/// Several of the longest buffers of a driver, since made-up stamps may keep step within one.
constexpr double stamp_trial_s = 2.0;
/// No buffer holds samples for so long, so a stamp that is further from the system clock is not UTC.
constexpr double farthest_stamp_s = 10.0;
/// A clock that was right for so long is worth setting again when it goes wrong.
constexpr double proven_clock_s = 10.0;
// Counted from the stop.
constexpr double backlog_grace_s = 0.5;
constexpr double closing_grace_s = 1.5;

}  // namespace

/// Shared with the reader's thread, which may outlive the Radio.
struct Radio::Ring {
  RadioSettings settings;
  std::string name;
  std::mutex mutex;
  std::condition_variable changed;
  std::deque<std::shared_ptr<const Block>> blocks;
  RadioState state;
  double capacity_s = ring_s;
  double last_heard_s = 0.0;
  bool stopping = false;
  double stopped_s = 0.0;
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
    if (settings.wait_when_behind) {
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
        rate_check_(rate_hz_),
        block_(make_block()) {}

  /// Returns why it failed, or nothing if it was stopped or has ended.
  std::string run() {
    for (const std::string& note : stream_->notes) {
      log_info(fmt::format("radio {}: {}", ring_.name, note));
    }
    for (const std::string& warning : stream_->warnings) {
      warn(warning);
    }
    ring_.update([this](RadioState& state) {
      state.bad_settings = fmt::to_string(fmt::join(stream_->bad_settings, "; "));
    });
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
  void warn(const std::string& text) const { log_warning(fmt::format("radio {}: {}", ring_.name, text)); }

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
    if (reading.outcome == error && burst_ended_ && ring_.settings.stop_at_end) {
      return false;
    }
    if (reading.rows > 0) {
      accept(reading, room);
    } else if (reading.outcome == overflow || reading.outcome == error) {
      hand_over(false);
      loss_reported_ = true;
    }
    burst_ended_ = reading.ends_burst || (burst_ended_ && reading.rows == 0);
    if (reading.outcome == error) {
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    // Counted in reads too, so that a host that was suspended or starved does not blame the radio.
    empty_reads_ = reading.outcome == samples ? 0 : empty_reads_ + 1;
    if (empty_reads_ > 3 && host_seconds() - heard_s_ > ring_.settings.timeout_s) {
      throw std::runtime_error(reading.outcome == timeout ? "it sends no samples"
                                                          : "its stream gives only errors");
    }
    locks_ = device_.locks();
    if (locks_.outdated) {
      throw std::runtime_error("its GPS fix or its frequency reference came or went, so it is opened again");
    }
    return ring_.update([&](RadioState& state) {
      state.missing_lock = locks_.missing;
      state.samples += static_cast<std::int64_t>(reading.rows);
      state.overflows += reading.outcome == overflow ? 1 : 0;
      state.stream_errors += reading.outcome == error ? 1 : 0;
      state.other_rate_hz = rate_check_.other_rate_hz();
      if (reading.outcome == samples) {
        ring_.last_heard_s = host_seconds();
        state.phase = RadioPhase::receiving;
        state.error.clear();
      }
    });
  }

  [[nodiscard]] double system_clock_sigma_s() const {
    return ring_.settings.clock_error_s.value_or(system_clock_error_s().value_or(unsynchronised_clock_s));
  }

  [[nodiscard]] bool is_near_system_clock(std::int64_t stamp_ns) const {
    const double now_s = Seconds(system_time().time_since_epoch()).count();
    return std::abs(1e-9 * static_cast<double>(stamp_ns) - now_s) <
           farthest_stamp_s + 3 * system_clock_sigma_s();
  }

  /// Judges the first stamp. Most only count from the opening, or from a time that someone once set.
  TimeSource source_of(std::int64_t stamp_ns) {
    const UtcTime stamp{std::chrono::nanoseconds(stamp_ns)};
    const std::string& chosen = ring_.settings.device.time_source;
    if (chosen == recorded_time_source) {
      const bool is_date = stamp >= std::chrono::sys_days{std::chrono::year{1990} / 1 / 1};
      return is_date ? TimeSource::recorded : TimeSource::system;
    }
    if (!stream_->set_by_pps && chosen != own_time_source) {
      return TimeSource::system;
    }
    if (!is_near_system_clock(stamp_ns)) {
      warn(fmt::format(
          "its time stamps say {:.19}Z, which is far from the system clock; using the system clock",
          format_utc(stamp)));
      return TimeSource::system;
    }
    return stream_->set_by_pps ? TimeSource::pps : TimeSource::hardware;
  }

  /// The rows that the stamp shows to be missing before its read, or nothing if it breaks with the last one.
  std::optional<std::int64_t> rows_skipped(const Stamp& stamp, std::size_t rows, double host_s) {
    if (!last_stamp_) {
      source_ = stamp.row == 0 ? source_of(stamp.time_ns) : TimeSource::system;
      // Stamps that agree with the system clock from the start need no trial.
      stamp_check_.emplace(rate_hz_, source_ == TimeSource::system ? stamp_trial_s : 0.0);
    }
    const bool gives_utc = source_ == TimeSource::hardware || source_ == TimeSource::pps;
    if (gives_utc && block_.rows == 0 && !is_near_system_clock(stamp.time_ns)) {  // Once a block is enough.
      return std::nullopt;
    }
    if (source_ != TimeSource::recorded) {
      return stamp_check_->rows_lost_before(stamp, static_cast<std::int64_t>(rows), host_s);
    }
    // A replay has its own pace, so the host's clock says nothing about it.
    const std::int64_t missing = rows_missing(last_stamp_.value_or(stamp), stamp, rate_hz_);
    return missing >= 0 ? std::optional(missing) : std::nullopt;
  }

  /// Ends the block before the read that has just been put behind its rows, and begins the next with it.
  void cut_before(const Reading& reading, const std::vector<void*>& filled) {
    Block next = make_block();
    const std::vector<void*> room = room_in(next);
    for (std::size_t channel = 0; channel < room.size(); ++channel) {
      std::memcpy(room[channel], filled[channel], reading.rows * stream_->bytes_per_row());
    }
    hand_over(false);
    block_ = std::move(next);
  }

  void give_up_radio_clock() {
    constexpr const char* cause =
        "its time stamps disagree with its count of samples and with the system clock";
    if (static_cast<double>(next_row_) > proven_clock_s * rate_hz_) {
      throw std::runtime_error(cause);
    }
    warn(fmt::format("{}; using the system clock", cause));
    source_ = TimeSource::system;
    stamp_check_.emplace(rate_hz_, stamp_trial_s);
  }

  void follow_stamp(const Reading& reading, const std::vector<void*>& filled, double host_s) {
    const auto skipped = rows_skipped({next_row_, *reading.stamp_ns}, reading.rows, host_s);
    if (skipped > 0) {
      cut_before(reading, filled);
      next_row_ += *skipped;
      const bool is_pause = burst_ended_ && !loss_reported_;
      count_loss(is_pause ? 0 : *skipped);
      loss_reported_ = false;
    } else if (!skipped && source_ != TimeSource::system) {
      cut_before(reading, filled);
      if (source_ != TimeSource::recorded) {
        give_up_radio_clock();
      }
    }
    last_stamp_ = {next_row_, *reading.stamp_ns};
  }

  void accept(const Reading& reading, const std::vector<void*>& filled) {
    const double host_s = host_seconds();
    if (reading.stamp_ns) {
      follow_stamp(reading, filled, host_s);
    }
    heard_s_ = host_s;
    block_.rows += reading.rows;
    next_row_ += static_cast<std::int64_t>(reading.rows);
    if (source_ != TimeSource::recorded) {
      rate_check_.add(next_row_, host_s);
    }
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
        const std::int64_t elapsed_ns =
            std::llround(1e9L * (block.first_index - last_stamp_->row) / rate_hz_);
        block.time = UtcTime(std::chrono::nanoseconds(last_stamp_->time_ns + elapsed_ns));
        block.time_sigma_s = hardware_time_sigma_s + locks_.drift_s;
        ring_.put(std::move(block));
      }
    }
    while (const auto place = clock_.next(last)) {
      Block& block = held_.front();
      block.first_index = place->first_index;
      block.time = add_seconds(system_time(), place->host_s - host_seconds());
      block.time_sigma_s = std::hypot(unseen_latency_s, system_clock_sigma_s());
      block.after_estimated_gap = place->lost_rows > 0;
      count_loss(place->lost_rows);
      ring_.put(std::move(block));
      held_.pop_front();
    }
  }

  Ring& ring_;
  Device device_;
  std::shared_ptr<const StreamInfo> stream_;
  double rate_hz_;
  SampleClock clock_;
  RateCheck rate_check_;
  std::optional<StampCheck> stamp_check_;
  LockState locks_;
  Block block_;
  std::deque<Block> held_;  ///< Those that `clock_` has yet to place.
  std::int64_t next_row_ = 0;
  std::optional<Stamp> last_stamp_;
  TimeSource source_ = TimeSource::system;
  double heard_s_ = host_seconds();
  int empty_reads_ = 0;
  bool loss_reported_ = false;
  bool burst_ended_ = false;
};

void Radio::Ring::keep_open() {
  constexpr double first_pause_s = 0.25;
  constexpr double longest_pause_s = 5.0;
  for (double pause_s = first_pause_s;; pause_s = std::min(2 * pause_s, longest_pause_s)) {
    std::string failure;
    const auto conclude = [&] {
      update([&](RadioState& now) {
        now.phase = failure.empty() ? RadioPhase::ended : RadioPhase::failed;
        now.error = failure;
        now.other_rate_hz.reset();
        now.bad_settings.clear();
        now.missing_lock.clear();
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

Radio::Radio(RadioSettings settings, std::string name)
    : ring_(new Ring{std::move(settings), std::move(name)}), thread_([ring = ring_] { ring->keep_open(); }) {}

Radio::~Radio() {
  stop();
  join();
}

std::shared_ptr<const Block> Radio::take() {
  std::unique_lock lock(ring_->mutex);
  auto& blocks = ring_->blocks;
  ring_->changed.wait(
      lock, [&] { return !blocks.empty() || ring_->stopping || ring_->state.phase == RadioPhase::ended; });
  if (ring_->stopping && host_seconds() - ring_->stopped_s > backlog_grace_s) {
    for (const auto& block : std::exchange(blocks, {})) {
      ring_->state.dropped_samples += static_cast<std::int64_t>(block->rows);
    }
    ring_->state.backlog_s = 0.0;
  }
  if (blocks.empty()) {
    return nullptr;
  }
  std::shared_ptr<const Block> block = std::move(blocks.front());
  blocks.pop_front();
  ring_->state.backlog_s = blocks.empty() ? 0.0 : ring_->state.backlog_s - block->seconds();
  if (ring_->settings.wait_when_behind && ring_->state.backlog_s < ring_->capacity_s / 20) {
    ring_->changed.notify_all();
  }
  return block;
}

RadioState Radio::state() const {
  const std::scoped_lock lock(ring_->mutex);
  RadioState state = ring_->state;
  if (state.phase == RadioPhase::receiving &&
      host_seconds() - ring_->last_heard_s > ring_->settings.timeout_s + 1.0) {
    state.phase = RadioPhase::failed;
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
  if (!std::exchange(ring_->stopping, true)) {
    ring_->stopped_s = host_seconds();
  }
  ring_->changed.notify_all();
}

bool Radio::join() {
  std::unique_lock lock(ring_->mutex);
  if (thread_.joinable()) {
    const Seconds patience(ring_->stopped_s + closing_grace_s - host_seconds());
    const bool done = ring_->changed.wait_for(lock, patience, [this] { return ring_->reader_done; });
    done ? thread_.join() : thread_.detach();
  }
  return ring_->reader_done;
}

}  // namespace sarlut::drivers::radio
