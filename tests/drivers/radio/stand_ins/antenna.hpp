#pragma once

#include <condition_variable>
#include <deque>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "tools/simulate/radio/player.hpp"

namespace sarlut::stand_in {

/// The samples that a radio takes: a scene less its losses, and after it noise.
///
/// A busy host cannot make hardware late, so they are worked out seconds ahead, on a thread of their own.
class Antenna {
 public:
  struct Buffer {
    std::vector<std::byte> bytes;
    double end_s = 0.0;  ///< From the start of the scene.
  };

  Antenna(radio::Script script, double rate_hz, double center_hz, std::size_t rows_per_buffer);

  [[nodiscard]] Buffer take();

 private:
  [[nodiscard]] Buffer work_out_next();
  void keep_ahead(const std::stop_token& stop);

  radio::Script script_;
  std::size_t rows_per_buffer_;
  std::unique_ptr<radio::Player> scene_;
  std::unique_ptr<radio::Player> noise_;
  std::int64_t next_row_ = 0;

  std::mutex mutex_;
  std::condition_variable_any changed_;
  std::deque<Buffer> ready_;
  std::jthread thread_;
};

}  // namespace sarlut::stand_in
