#include "pipeline/station/receiving/take_recording.hpp"

#include <algorithm>
#include <cstring>

namespace sarlut::station {

drivers::SampleRun TakeRecording::read(std::size_t channel, std::span<std::byte> buffer) {
  std::int64_t& position = positions_.at(channel);
  if (blocks_.empty() || blocks_.back()->end_index() <= position) {
    BlockPointer block = ended_ ? nullptr : next_();
    ended_ = !block;
    if (ended_) {
      return {};
    }
    blocks_.push_back(std::move(block));
    // The graph reads the channels in step, so none is as far behind as this.
    for (held_s_ += blocks_.back()->seconds(); held_s_ - blocks_.front()->seconds() > overlap_s;
         blocks_.pop_front()) {
      held_s_ -= blocks_.front()->seconds();
    }
  }
  const drivers::radio::Block& block =
      **std::ranges::upper_bound(blocks_, position, {}, &drivers::radio::Block::end_index);
  position = std::max(position, block.first_index);
  const std::size_t row_bytes = block.stream->bytes_per_row();
  const drivers::SampleRun run{
      position - take_.first_index,
      std::min<std::size_t>(block.end_index() - position, buffer.size() / row_bytes)};
  std::memcpy(buffer.data(), &block.channel(channel)[(position - block.first_index) * row_bytes],
              run.rows * row_bytes);
  position += static_cast<std::int64_t>(run.rows);
  return run;
}

}  // namespace sarlut::station
