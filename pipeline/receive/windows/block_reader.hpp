#pragma once

#include <deque>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "pipeline/receive/setup/channel_plan.hpp"
#include "pipeline/receive/windows/pool.hpp"

namespace sarlut::receive {

/// Consecutive rows of a channel: in memory, or still in their file.
struct RowPiece {
  std::int64_t first_row = 0;
  std::int64_t rows = 0;
  std::shared_ptr<const std::byte> stored;
  drivers::FilePiece in_file;  ///< If none are stored.
};

/// All the rows that the front end needs to make outputs `first_output` to `end_output`.
struct RawBlock {
  const ChannelPlan* plan = nullptr;
  std::vector<RowPiece> pieces;  ///< They follow each other without a gap.
  std::int64_t first_output = 0;
  std::int64_t end_output = 0;
  bool last = false;  ///< Of its channel.
};

/// Cuts a recording into overlapping blocks, always from the channel that is furthest behind. Where it can,
/// it only notes where the rows lie, so that reading them is not one thread's work.
class BlockReader {
 public:
  BlockReader(drivers::Recording& recording, const std::vector<ChannelPlan>& plans,
              const std::atomic<bool>* stop);

  /// Empty after every channel's last block. A channel that fails ends there, and the others go on.
  std::optional<RawBlock> next();
  /// The block's samples, as far as they can be read. They lie in `buffer`, or in the block's own piece. Any
  /// thread may call this.
  [[nodiscard]] dsp::StoredSamples load(const RawBlock& block, dsp::AlignedVector<std::byte>& buffer);

  [[nodiscard]] const Counters& counters() const { return counters_; }
  [[nodiscard]] std::optional<std::string> error() const;
  /// Any thread may ask.
  [[nodiscard]] std::optional<double> share_read() const;

 private:
  struct Channel {
    const ChannelPlan* plan;
    std::vector<RowPiece> pieces;  ///< Up to `next_row`: those that the next block needs.
    std::int64_t next_row = 0;
    std::int64_t next_output = 0;
    bool ended = false;
  };

  void read_block(Channel& channel);
  /// No rows means the end. `room` is where the next rows that are read go, or null as yet.
  RowPiece read_rows(const Channel& channel, std::int64_t most_rows, std::shared_ptr<std::byte>& room);
  /// Queues the rows up to `channel.next_row`. Where no more follow them, the outputs run to their end.
  void queue(Channel& channel, bool more_follow);
  void note_error(const ChannelPlan& plan, const std::string& text);

  drivers::Recording& recording_;
  const std::atomic<bool>* stop_;
  BufferPool<std::byte> pool_;
  std::vector<Channel> channels_;
  std::deque<RawBlock> ready_;
  Counters counters_;
  std::optional<std::int64_t> total_rows_ = 0;
  std::atomic<std::int64_t> rows_read_ = 0;
  std::vector<std::atomic<bool>> failed_;  ///< For each channel.
  mutable std::mutex error_mutex_;
  std::optional<std::string> error_;
};

}  // namespace sarlut::receive
