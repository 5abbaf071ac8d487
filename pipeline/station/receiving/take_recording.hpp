#pragma once

#include <deque>
#include <functional>
#include <memory>

#include "pipeline/station/recording/recorder.hpp"

namespace sarlut::station {

using BlockPointer = std::shared_ptr<const drivers::radio::Block>;

/// One take as the flow graph reads it: first the blocks that lead in to it, then those of `next`.
class TakeRecording final : public drivers::Recording {
 public:
  /// What a take repeats of the one before, so that a burst across the cut is whole in one of them.
  static constexpr double overlap_s = 2.4;

  /// `next` waits for a block, and returns null at the end of the take.
  TakeRecording(const Take& take, std::deque<BlockPointer> lead_in, std::function<BlockPointer()> next)
      : take_(take),
        next_(std::move(next)),
        blocks_(std::move(lead_in)),
        positions_(take.info.channels.size(), take.first_index) {
    for (const BlockPointer& block : blocks_) {
      held_s_ += block->seconds();
    }
  }

  [[nodiscard]] const drivers::RecordingInfo& info() const override { return take_.info; }
  drivers::SampleRun read(std::size_t channel, std::span<std::byte> buffer) override;

  /// Those of the last `overlap_s`.
  [[nodiscard]] const std::deque<BlockPointer>& latest_blocks() const { return blocks_; }

 private:
  const Take& take_;
  std::function<BlockPointer()> next_;
  std::deque<BlockPointer> blocks_;
  double held_s_ = 0.0;                  ///< In those blocks.
  std::vector<std::int64_t> positions_;  ///< Each channel's next index in the stream.
  bool ended_ = false;
};

}  // namespace sarlut::station
