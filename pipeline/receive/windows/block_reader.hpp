#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <vector>

#include "pipeline/receive/setup/channel_plan.hpp"
#include "pipeline/receive/windows/buffer_pool.hpp"

namespace sarlut::receive {

/// Stored samples, with all that the front end needs to make outputs `first_output` to `end_output`.
struct RawBlock {
  const ChannelPlan* plan = nullptr;
  std::shared_ptr<BufferPool<std::byte>::Buffer> buffer;
  dsp::StoredSamples samples;
  std::int64_t first_output = 0;
  std::int64_t end_output = 0;
  bool last = false;  ///< Of its channel.
};

/// Cuts a recording into overlapping blocks, always from the channel that is furthest behind.
class BlockReader {
 public:
  BlockReader(drivers::Recording& recording, const std::vector<ChannelPlan>& plans,
              const std::atomic<bool>* stop);

  /// Empty after every channel's last block. A channel that fails ends there, and the others go on.
  std::optional<RawBlock> next();

  [[nodiscard]] const Counters& counters() const { return counters_; }
  [[nodiscard]] const std::optional<std::string>& error() const { return error_; }
  /// Any thread may ask.
  [[nodiscard]] std::optional<double> share_read() const;

 private:
  struct Channel {
    const ChannelPlan* plan;
    std::vector<std::byte> kept;  ///< The rows before `next_row` that the next block needs too.
    std::int64_t next_row = 0;
    std::int64_t next_output = 0;
    bool ended = false;
  };

  void read_block(Channel& channel);
  drivers::SampleRun read_rows(const Channel& channel, std::span<std::byte> room);
  /// Queues the rows up to `channel.next_row`. Where no more follow them, the outputs run to their end.
  void queue(Channel& channel, std::shared_ptr<BufferPool<std::byte>::Buffer> buffer,
             std::span<const std::byte> rows, bool more_follow);

  drivers::Recording& recording_;
  const std::atomic<bool>* stop_;
  BufferPool<std::byte> pool_;
  std::vector<Channel> channels_;
  std::deque<RawBlock> ready_;
  Counters counters_;
  std::optional<std::int64_t> total_rows_ = 0;
  std::atomic<std::int64_t> rows_read_ = 0;
  std::optional<std::string> error_;
};

}  // namespace sarlut::receive
